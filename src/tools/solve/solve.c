#include "solve/solve.h"

#include "cli/load.h"
#include "cli/memory.h"
#include "solve/deliver.h"
#include "solve/forecast.h"
#include "solve/svd.h"

#include <math.h>
#include <stdlib.h>

static bool wants_all_vectors(const struct arguments *args)
{
    return !args->values_only && args->selection.kind == SELECT_ALL;
}

/* Only one side of a symmetric or Hermitian problem is streamed, and so shared among ranks. */
static bool may_stream(const struct run *run)
{
    return wants_all_vectors(run->args) && !run->args->other &&
           !(run->matrix.structure & (BIDIAGONAL | UNSYMMETRIC));
}

/* Decides, on rank 0 and before any work, whether Q is streamed. */
static bool plan(struct run *run)
{
    const struct arguments *args = run->args;
    const bool shared = run->group->size > 1;
    const struct selection *s = &args->selection;
    if (!selection_fits(s, run->matrix.n, run->fault) || !open_outputs(run) ||
        (s->kind == SELECT_RANGE && !run_count_range(run)))
        return false;
    if (!(run->matrix.structure & (TRIDIAGONAL | UNSYMMETRIC)) && !args->values_only &&
        option_number(args->options, "relative_ends"))
        return FAIL(run->fault, OUTCOME_USAGE, "relative_ends is not for %s",
                    structure_text(&run->matrix).text);
    const bool streamable = !args->vectors || (format_of(args, args->vectors) == FORMAT_NPY &&
                                               run->vectors.output.temporary[0]);
    if (may_stream(run) && shared && !streamable)
        return FAIL(run->fault, OUTCOME_USAGE,
                    "several ranks write --vectors to a regular .npy file only");
    forecast_make(run);
    run->streamed = may_stream(run) && streamable &&
                    (shared || option_number(args->options, "memory") > 0 ||
                     (args->vectors && run->forecast > run->budget));
    if (run->streamed && option_number(args->options, "relative_ends"))
        return FAIL(run->fault, OUTCOME_USAGE,
                    "relative_ends needs whole vectors, but Q is to be streamed");
    return (run->streamed || forecast_fits(run)) && reserve_disk(run);
}

/* Left eigenvectors are those of the transpose, whose eigenvalues are the same to the bit. */
static bool find_pairs(struct run *run, struct side *side, const char *path)
{
    const tristar_matrix a = matrix_for_vectors(&run->matrix, side == &run->other);
    const int64_t entries = a.n * run->count * matrix_parts(&run->matrix);
    side->row_major = run_writes_rows(run, path);
    if (!run->args->values_only && !(side->q = allocate_doubles(entries, run->fault)))
        return false;
    const int64_t ldq = run_vectors(run, side).ldq;
    tristar_selection chosen = {.by = TRISTAR_BY_INDEX, .first = run->first, .count = run->count};
    return run_record(
        run, run->args->selection.kind != SELECT_ALL
                 ? tristar_matrix_select(run->context, &a, &chosen, run->w + run->first,
                                         side_layout(side), side->q, ldq)
             : side->q
                 ? tristar_matrix_solve(run->context, &a, run->w, side_layout(side), side->q, ldq)
                 : tristar_matrix_eigenvalues(run->context, &a, run->w));
}

static bool compute(struct run *run)
{
    const struct arguments *args = run->args;
    if (args->selection.kind == SELECT_RANGE && !run_settle_range(run))
        return false;
    if ((args->other && !find_pairs(run, &run->other, args->other)) ||
        ((args->vectors || !args->other) && !find_pairs(run, &run->vectors, args->vectors)))
        return false;
    if (args->selection.kind == SELECT_RANGE)
        run_round_into_range(run);
    return true;
}

static bool solve_in_memory(struct run *run)
{
    if (!run_start(run) || !(run->args->command == SVD ? svd_compute : compute)(run))
        return false;
    tristar_release();
    return true;
}

static bool solve(struct run *run)
{
    const struct arguments *args = run->args;
    const struct group *group = run->group;
    const bool leader = group->rank == 0;
    if (!load_for_group(args, group, args->inputs[0], &run->matrix, run->fault))
        return false;
    const double asked = (double)option_number(args->options, "memory");
    run->budget = fmin(memory_available() / (may_stream(run) ? group->local_size : 1),
                       asked > 0 ? asked : INFINITY);
    run->first = args->selection.first;
    run->count = args->selection.kind == SELECT_ALL ? run->matrix.n : args->selection.count;
    run->w = allocate_doubles(run->matrix.n, run->fault);
    if (!group->agree(run->w && (!leader || plan(run)), run->fault))
        return false;
    group->broadcast(&run->streamed, sizeof run->streamed);
    const bool computed = run->streamed ? run_streamed(run) : !leader || solve_in_memory(run);
    return group->agree(computed && (!leader || deliver(run)), run->fault);
}

bool command_solve(const struct arguments *args, const struct group *group, struct fault *fault)
{
    struct run run = {.args = args, .group = group, .fault = fault};
    const bool done = solve(&run);
    progress_end(&run.progress);
    discard_outputs(&run);
    tristar_context_destroy(run.context);
    matrix_free(&run.matrix);
    free(run.w);
    free(run.vectors.q);
    free(run.other.q);
    return done;
}
