#include "solve/solve.h"

#include "cli/load.h"
#include "cli/memory.h"
#include "io/plot.h"
#include "io/read.h"
#include "io/write.h"
#include "solve/check.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Roughly what a solve takes for each row, beside the vectors themselves. */
enum { BYTES_FOR_ALL = 14000, BYTES_FOR_SOME = 2500, BYTES_PER_TEXT_ENTRY = 24 };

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

static bool reserve_disk(const struct run *run)
{
    const double entries = (double)run->matrix.n * (double)run->count;
    return !run->args->vectors ||
           output_reserve(&run->vectors,
                          run->market ? entries * (BYTES_PER_TEXT_ENTRY - 1)
                                      : entries * sizeof(double) + NPY_HEADER_BYTES,
                          run->fault);
}

static bool open_outputs(struct run *run)
{
    const struct arguments *args = run->args;
    const char *const paths[] = {args->vectors, args->values, args->plot};
    struct output *const outputs[] = {&run->vectors, &run->values, &run->plot};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; paths[i] && j < i; j++)
            if (paths[j] && strcmp(paths[i], paths[j]) == 0 && outputs[j]->temporary[0])
                return FAIL(run->fault, OUTCOME_USAGE, "two outputs go to %s", paths[i]);
        if (paths[i] && !output_open(outputs[i], paths[i], run->fault))
            return false;
    }
    return true;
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
    const bool streamable = !args->vectors || (!run->market && run->vectors.temporary[0]);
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
    if (run->args->check && !run->args->values_only && !check_vectors(run))
        return false;
    if (run->args->vectors)
        (run->market ? write_market_array : write_npy)(run->vectors.file, run->matrix.n, run->count,
                                                       run->q);
    return output_close(&run->vectors, run->fault);
}

/* No file gets its name until all are written and the check has passed. */
static bool deliver(struct run *run)
{
    const struct arguments *args = run->args;
    const double *values = run->w + run->first;
    if (args->check && !check_values(run))
        return false;
    if (args->values && has_extension(args->values, "npy"))
        write_npy(run->values.file, run->count, -1, values);
    else
        write_values(args->values ? run->values.file : stdout, run->count, values);
    if (!flush_standard_output(run->fault) || !output_close(&run->values, run->fault))
        return false;
    if (args->plot)
        plot_spectrum(run->plot.file, input_name(args->inputs[0]), run->first, run->count, values);
    return output_close(&run->plot, run->fault) && run_report(run) &&
           output_commit(&run->vectors, run->fault) && output_commit(&run->values, run->fault) &&
           output_commit(&run->plot, run->fault);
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
    run->market = args->vectors && has_extension(args->vectors, "mtx");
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
    output_discard(&run.vectors);
    output_discard(&run.values);
    output_discard(&run.plot);
    tristar_context_destroy(run.context);
    tridiagonal_free(&run.matrix);
    free(run.w);
    free(run.q);
    return done;
}
