#include "bench/trial.h"

#include "base/util.h"
#include "cli/load.h"
#include "cli/memory.h"
#include "verify/sturm.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Without --repeat: five runs, or one if it is long, or many if they are short. */
enum { USUAL_RUNS = 5, MOST_RUNS = 2001 };
static const double long_seconds = 5;
static const double least_seconds = 0.3;

/* Idle threads of OpenBLAS spin for a while, and would take a core from the next solver. */
static const struct timespec pause_between = {0, 150000000};

bool trial_create(struct trial *t, const struct arguments *args, struct input input,
                  struct fault *fault)
{
    const struct selection *s = &args->selection;
    *t = (struct trial){.args = args, .first = s->first};
    t->job = job_of(args);
    if (!load_input(args, input, &t->matrix, fault) || !selection_fits(s, t->matrix.n, fault))
        return false;
    const int64_t n = t->matrix.n;
    if (n == 0)
        return FAIL(fault, OUTCOME_USAGE, "%s is empty: there is nothing to time", input.text);
    t->count = s->kind == SELECT_INDEX ? s->count : n;
    const int64_t entries = t->job & WITH_VECTORS ? n * t->count : 0;
    if ((double)entries * sizeof(double) > memory_available())
        return FAIL(fault, OUTCOME_MEMORY,
                    "the eigenvectors of %s need %s; use --values-only or --index", input.text,
                    size_text((double)entries * sizeof(double)).text);
    t->q = allocate_touched(entries, fault);
    t->w = allocate_touched((3 + INTEGERS_PER_ROW / 2) * (n + 1), fault);
    if (!t->q || !t->w)
        return false;
    t->d = t->w + n;
    t->e = t->d + n;
    t->integers = (int *)(t->e + n);
    return true;
}

void trial_free(struct trial *trial)
{
    tridiagonal_free(&trial->matrix);
    free(trial->w);
    free(trial->q);
}

static int run_tristar(const struct trial *t)
{
    const int64_t n = t->matrix.n;
    if (t->job == JOB_VALUES)
        return (int)tristar_eigenvalues(t->context, n, t->d, t->e, t->w);
    if (t->job == JOB_ALL)
        return (int)tristar_solve(t->context, n, t->d, t->e, t->w, TRISTAR_COL_MAJOR, t->q, n);
    tristar_selection some = {TRISTAR_BY_INDEX, t->first, t->count, 0, 0};
    return (int)tristar_select(t->context, n, t->d, t->e, &some, t->w, TRISTAR_COL_MAJOR,
                               t->job == JOB_SOME ? t->q : NULL, n);
}

double median(double *seconds, int64_t count)
{
    qsort(seconds, (size_t)count, sizeof *seconds, ts_ascending);
    return (seconds[(count - 1) / 2] + seconds[count / 2]) / 2;
}

static bool enough(const struct trial *t, int64_t runs, double total)
{
    if (runs == MOST_RUNS || t->args->repeat)
        return runs == MOST_RUNS || runs == t->args->repeat;
    return total >= long_seconds * (double)runs || (runs >= USUAL_RUNS && total >= least_seconds);
}

/* The output is spoiled first, so that no solver passes on the answer of the one before. */
static int time_runs(const struct trial *t, int (*run)(const struct trial *), double *result)
{
    const int64_t n = t->matrix.n;
    double seconds[MOST_RUNS];
    double total = 0;
    int64_t runs = 0;
    memset(t->w, 0xff, (size_t)n * sizeof *t->w);
    if (t->job & WITH_VECTORS)
        memset(t->q, 0xff, (size_t)(n * t->count) * sizeof *t->q);
    nanosleep(&pause_between, NULL);
    do {
        memcpy(t->d, t->matrix.d, (size_t)n * sizeof *t->d);
        memcpy(t->e, t->matrix.e, (size_t)n * sizeof *t->e);
        const double start = ts_seconds();
        const int info = run(t);
        total += seconds[runs++] = ts_seconds() - start;
        if (info)
            return info;
    } while (!enough(t, runs, total));
    *result = median(seconds, runs);
    return 0;
}

static bool time_peer(struct trial *t, const struct solver *peer, struct result *result,
                      struct fault *fault)
{
    t->work_size = peer->work_size(t->matrix.n);
    if (t->work_size > INT_MAX || (double)t->work_size * sizeof(double) > memory_available()) {
        snprintf(result->failure, sizeof result->failure, "too large");
        return true;
    }
    t->work = allocate_touched(t->work_size, fault);
    if (!t->work)
        return false;
    const int info = time_runs(t, peer->run, &result->seconds);
    if (info)
        snprintf(result->failure, sizeof result->failure, "info %d", info);
    free(t->work);
    return true;
}

static bool time_tristar(struct trial *t, struct result *result, struct fault *fault)
{
    const bool done = succeeds(tristar_context_create(&t->context, t->args->options), fault) &&
                      succeeds((tristar_status)time_runs(t, run_tristar, &result->seconds), fault);
    result->flops = tristar_context_statistic(t->context, "flops");
    result->workers = tristar_context_statistic(t->context, "workers");
    result->cores = tristar_context_statistic(t->context, "cores");
    tristar_context_destroy(t->context);
    return done;
}

bool trial_run(struct trial *t, const struct solver *peer, struct result *result,
               struct fault *fault)
{
    const struct tridiagonal *m = &t->matrix;
    *result = (struct result){
        .seconds = NAN, .accuracy = {NAN, NAN, 0, true}, .value_error = NAN, .flops = NAN};
    if (!(peer ? time_peer(t, peer, result, fault) : time_tristar(t, result, fault)))
        return false;
    if (*result->failure)
        return true;
    const struct eigenpairs pairs = {m->n, t->count, m->d, m->e, t->w, t->q, m->n, false};
    result->value_error = sturm_error(&pairs, t->first, sturm_affordable_values(m->n, t->count));
    if (t->job & WITH_VECTORS &&
        !accuracy_measure(&pairs, accuracy_affordable_columns(m->n, t->count), &result->accuracy))
        return OUT_OF_MEMORY(fault);
    const struct accuracy bounds =
        accuracy_bounds(m->n, !peer && option_is(t->args->options, "method", "adc2"));
    result->accurate = result->value_error <= bounds.residual &&
                       (!(t->job & WITH_VECTORS) || accuracy_within(&result->accuracy, &bounds));
    return true;
}

bool count_cores(tristar_options *options, int64_t *cores, struct fault *fault)
{
    tristar_context *context = NULL;
    char execution[16];
    double entry = 1;
    tristar_options_get(options, "execution", execution, sizeof execution);
    tristar_options_set(options, "execution", "starpu");
    const bool counted = succeeds(tristar_context_create(&context, options), fault) &&
                         succeeds(tristar_eigenvalues(context, 1, &entry, NULL, &entry), fault);
    *cores = counted ? (int64_t)tristar_context_statistic(context, "cores") : 0;
    tristar_options_set(options, "execution", execution);
    tristar_context_destroy(context);
    return counted;
}
