#include "solve/solve.h"

#include "cli/load.h"
#include "cli/memory.h"
#include "solve/deliver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Roughly what a solve takes for each row, beside the vectors themselves. */
enum { BYTES_FOR_ALL = 14000, BYTES_FOR_SOME = 2500 };

static bool wants_all_vectors(const struct arguments *args)
{
    return !args->values_only && args->selection.kind == SELECT_ALL;
}

static double bytes_in_memory(const struct run *run)
{
    const double beside = wants_all_vectors(run->args) ? BYTES_FOR_ALL : BYTES_FOR_SOME;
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
    if (!selection_fits(&args->selection, run->matrix.n, run->fault) || !open_outputs(run))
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
    return (run->streamed || vectors_fit(run)) && reserve_disk(run);
}

static tristar_layout layout_of(const struct run *run)
{
    return run_pairs(run).row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
}

static void select_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    for (int64_t i = 0; s->kind == SELECT_RANGE && i < run->matrix.n; i++) {
        run->first += run->w[i] <= s->low;
        run->count += run->w[i] > s->low && run->w[i] <= s->high;
    }
}

static bool compute_selected(struct run *run, tristar_factorization **f)
{
    const struct tridiagonal *m = &run->matrix;
    if (!run_record(run, tristar_factor(run->context, m->n, m->d, m->e, f)))
        return false;
    memcpy(run->w, tristar_factorization_eigenvalues(*f), (size_t)m->n * sizeof *run->w);
    select_range(run);
    if (run->args->selection.kind == SELECT_RANGE && !(vectors_fit(run) && reserve_disk(run)))
        return false;
    run->q = allocate_doubles(m->n * run->count, run->fault);
    return run->q && run_record(run, tristar_factorization_vectors(run->context, *f, run->first,
                                                                   run->count, layout_of(run),
                                                                   run->q, run_pairs(run).ldq));
}

static bool compute(struct run *run)
{
    const struct tridiagonal *m = &run->matrix;
    if (run->args->values_only) {
        if (!run_record(run, tristar_eigenvalues(run->context, m->n, m->d, m->e, run->w)))
            return false;
        select_range(run);
        return true;
    }
    if (wants_all_vectors(run->args)) {
        run->q = allocate_doubles(m->n * m->n, run->fault);
        return run->q && run_record(run, tristar_solve(run->context, m->n, m->d, m->e, run->w,
                                                       layout_of(run), run->q, m->n));
    }
    tristar_factorization *factorization = NULL;
    const bool done = compute_selected(run, &factorization);
    tristar_factorization_destroy(factorization);
    return done;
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
