#include "solve/solve.h"

#include "cli/load.h"
#include "cli/memory.h"
#include "solve/deliver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Roughly what a solve takes for each row, beside the vectors themselves. A few need a copy of
 * themselves, and little more. */
enum { BYTES_FOR_ALL = 14000, BYTES_FOR_SOME = 2500, BYTES_FOR_FEW = 100 };

static bool wants_all_vectors(const struct arguments *args)
{
    return !args->values_only && args->selection.kind == SELECT_ALL;
}

static double bytes_in_memory(const struct run *run)
{
    const double beside =
        wants_all_vectors(run->args)
            ? BYTES_FOR_ALL
            : fmin(BYTES_FOR_SOME, BYTES_FOR_FEW + sizeof(double) * (double)run->count);
    return (double)run->matrix.n * (sizeof(double) * (double)run->count + beside);
}

static bool vectors_fit(const struct run *run)
{
    if (bytes_in_memory(run) <= run->budget)
        return true;
    return FAIL(run->fault, OUTCOME_MEMORY,
                "%" PRId64 " eigenvectors of order %" PRId64 " need %s of memory, and %s is "
                "available; use --values-only, fewer with --index or --range, or stream all with "
                "--vectors OUT.npy and --memory",
                run->count, run->matrix.n, size_text(bytes_in_memory(run)).text,
                size_text(run->budget).text);
}

/* Decides, on rank 0 and before any work, whether Q is streamed. */
static bool plan(struct run *run)
{
    const struct arguments *args = run->args;
    const bool shared = run->group->size > 1;
    const struct tridiagonal *m = &run->matrix;
    const struct selection *s = &args->selection;
    if (!selection_fits(s, m->n, run->fault) || !open_outputs(run) ||
        (s->kind == SELECT_RANGE && !run_count_range(run)))
        return false;
    if (args->values_only)
        return order_fits(run->matrix.n, run->budget, run->fault);
    const bool streamable =
        !args->vectors || (args->format == FORMAT_NPY && run->vectors.temporary[0]);
    if (wants_all_vectors(args) && shared && !streamable)
        return FAIL(run->fault, OUTCOME_USAGE,
                    "several ranks write --vectors to a regular .npy file only");
    run->streamed = wants_all_vectors(args) && streamable &&
                    (shared || option_number(args->options, "memory") > 0 ||
                     (args->vectors && bytes_in_memory(run) > run->budget));
    if (run->streamed && option_number(args->options, "relative_ends"))
        return FAIL(run->fault, OUTCOME_USAGE,
                    "relative_ends needs whole vectors, but Q is to be streamed");
    return (run->streamed || vectors_fit(run)) && reserve_disk(run);
}

static tristar_layout layout_of(const struct run *run)
{
    return run_pairs(run).row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
}

static bool compute_selected(struct run *run)
{
    const struct tridiagonal *m = &run->matrix;
    tristar_selection chosen = {.by = TRISTAR_BY_INDEX, .first = run->first, .count = run->count};
    if (!run_record(run,
                    tristar_select(run->context, m->n, m->d, m->e, &chosen, run->w + run->first,
                                   layout_of(run), run->q, run_pairs(run).ldq)))
        return false;
    if (run->args->selection.kind == SELECT_RANGE)
        run_round_into_range(run);
    return true;
}

static bool compute(struct run *run)
{
    const struct tridiagonal *m = &run->matrix;
    if (run->args->selection.kind == SELECT_RANGE && !run_settle_range(run))
        return false;
    if (!run->args->values_only && !(run->q = allocate_doubles(m->n * run->count, run->fault)))
        return false;
    if (run->args->selection.kind != SELECT_ALL)
        return compute_selected(run);
    return run_record(run, run->q ? tristar_solve(run->context, m->n, m->d, m->e, run->w,
                                                  layout_of(run), run->q, m->n)
                                  : tristar_eigenvalues(run->context, m->n, m->d, m->e, run->w));
}

static bool solve_in_memory(struct run *run)
{
    if (!run_start(run) || !compute(run))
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
    run->budget = fmin(memory_available() / (wants_all_vectors(args) ? group->local_size : 1),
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
    tridiagonal_free(&run.matrix);
    free(run.w);
    free(run.q);
    return done;
}
