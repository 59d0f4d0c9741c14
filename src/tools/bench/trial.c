#include "bench/trial.h"

#include "base/util.h"
#include "cli/load.h"
#include "cli/memory.h"
#include "solve/forecast.h"
#include "verify/bounds.h"
#include "verify/inertia.h"
#include "verify/singular.h"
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
    const bool svd = t->matrix.structure == BIDIAGONAL;
    t->count = s->kind == SELECT_INDEX ? s->count : n;
    const int64_t entries =
        t->job & WITH_VECTORS ? vector_rows(&t->matrix) * t->count * matrix_parts(&t->matrix) : 0;
    if (!forecast_allows(args, &t->matrix, t->count, fault))
        return false;
    t->q = allocate_touched(entries, fault);
    t->w = allocate_touched((3 + INTEGERS_PER_ROW / 2) * (n + 1), fault);
    if (!t->q || !t->w)
        return false;
    t->vt = svd && entries ? t->q + matrix_rows(&t->matrix) * t->count : NULL;
    t->d = t->w + n;
    t->e = t->d + n;
    t->integers = (int *)(t->e + n);
    return true;
}

void trial_free(struct trial *trial)
{
    matrix_free(&trial->matrix);
    free(trial->w);
    free(trial->q);
}

static tristar_status run_svd(const struct trial *t)
{
    const struct matrix *m = &t->matrix;
    double *u = t->vt ? t->q : NULL;
    tristar_selection some = {TRISTAR_BY_INDEX, t->first, t->count, 0, 0};
    if (t->job & (JOB_ALL | JOB_VALUES))
        return tristar_svd(t->context, matrix_triangle(m), m->n, m->d, m->e, t->w,
                           TRISTAR_COL_MAJOR, u, matrix_rows(m), t->vt, m->n);
    return tristar_svd_select(t->context, matrix_triangle(m), m->n, m->d, m->e, &some, t->w,
                              TRISTAR_COL_MAJOR, u, matrix_rows(m), t->vt, t->count);
}

static int run_tristar(const struct trial *t)
{
    const int64_t n = t->matrix.n;
    const tristar_matrix a = matrix_for_vectors(&t->matrix, false);
    double *q = t->job & WITH_VECTORS ? t->q : NULL;
    if (t->matrix.structure == BIDIAGONAL)
        return (int)run_svd(t);
    if (t->job == JOB_VALUES)
        return (int)tristar_matrix_eigenvalues(t->context, &a, t->w);
    if (t->job == JOB_ALL)
        return (int)tristar_matrix_solve(t->context, &a, t->w, TRISTAR_COL_MAJOR, q, n);
    tristar_selection some = {TRISTAR_BY_INDEX, t->first, t->count, 0, 0};
    return (int)tristar_matrix_select(t->context, &a, &some, t->w, TRISTAR_COL_MAJOR, q, n);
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
static int time_runs(const struct trial *t, const struct solver *solver, double *result)
{
    const int64_t n = t->matrix.n;
    double seconds[MOST_RUNS];
    double total = 0;
    int64_t runs = 0;
    memset(t->w, 0xff, (size_t)n * sizeof *t->w);
    if (t->job & WITH_VECTORS)
        memset(t->q, 0xff,
               (size_t)(vector_rows(&t->matrix) * t->count * matrix_parts(&t->matrix)) *
                   sizeof *t->q);
    nanosleep(&pause_between, NULL);
    do {
        if (t->matrix.d) {
            memcpy(t->d, t->matrix.d, (size_t)n * sizeof *t->d);
            memcpy(t->e, t->matrix.e, (size_t)n * sizeof *t->e);
        }
        if (solver->before)
            solver->before(t);
        const double start = ts_seconds();
        const int info = solver->run(t);
        total += seconds[runs++] = ts_seconds() - start;
        if (info)
            return info;
    } while (!enough(t, runs, total));
    if (solver->after)
        solver->after(t);
    *result = median(seconds, runs);
    return 0;
}

static bool time_baseline(struct trial *t, const struct solver *baseline, struct result *result,
                          struct fault *fault)
{
    if (!(baseline->structures & t->matrix.structure) ||
        (t->matrix.rectangular && t->job & (JOB_ALL | JOB_VALUES)) ||
        (*baseline->name == 'z') != t->matrix.is_complex) {
        snprintf(result->failure, sizeof result->failure, "not for this matrix");
        return true;
    }
    t->work_size = baseline->work_size(t);
    if (t->work_size > INT_MAX || (double)t->work_size * sizeof(double) > memory_available()) {
        snprintf(result->failure, sizeof result->failure, "too large");
        return true;
    }
    t->work = allocate_touched(t->work_size, fault);
    if (!t->work)
        return false;
    const int info = time_runs(t, baseline, &result->seconds);
    if (info)
        snprintf(result->failure, sizeof result->failure, "info %d", info);
    free(t->work);
    return true;
}

static bool time_tristar(struct trial *t, struct result *result, struct fault *fault)
{
    const bool done = succeeds(tristar_context_create(&t->context, t->args->options), fault) &&
                      succeeds((tristar_status)time_runs(t, &(struct solver){.run = run_tristar},
                                                         &result->seconds),
                               fault);
    result->flops = tristar_context_statistic(t->context, "flops");
    result->workers = tristar_context_statistic(t->context, "workers");
    result->cores = tristar_context_statistic(t->context, "cores");
    tristar_context_destroy(t->context);
    return done;
}

/* These two return false when memory runs out. */
static bool measure_svd(const struct trial *t, double bound, struct result *result)
{
    const struct matrix *m = &t->matrix;
    const int64_t n = m->n;
    const struct triplets svd = {n,
                                 m->d,
                                 m->e,
                                 t->w,
                                 m->lower,
                                 {matrix_rows(m), t->count, t->q, matrix_rows(m), false, false},
                                 {matrix_columns(m), t->count, t->vt, t->count, true, false},
                                 t->first};
    struct accuracy values;
    if (!singular_errors(&svd, sturm_affordable_values(n, t->count), bound, &values))
        return false;
    result->value_error = values.residual;
    return !t->vt ||
           singular_measure(&svd, accuracy_affordable_columns(n, t->count), &result->accuracy);
}

static bool measure_eigenpairs(const struct trial *t, struct result *result)
{
    const int64_t n = t->matrix.n;
    const struct answer x = {.a = matrix_for_vectors(&t->matrix, false),
                             .w = t->w,
                             .vectors = {n, t->count, t->q, n, false, t->matrix.is_complex}};
    const struct eigenpairs pairs = answer_values(&x);
    const int64_t samples = sturm_affordable_values(n, t->count);
    struct accuracy values;
    if (t->matrix.structure == TRIDIAGONAL)
        values.residual = sturm_error(&pairs, t->first, samples);
    else if (!inertia_errors(&x, t->first, ts_min(samples, inertia_affordable_values(&x.a)),
                             &values))
        return false;
    result->value_error = values.residual;
    return !(t->job & WITH_VECTORS) ||
           answer_measure(&x, accuracy_affordable_columns(n, t->count), &result->accuracy);
}

bool trial_run(struct trial *t, const struct solver *baseline, struct result *result,
               struct fault *fault)
{
    const struct matrix *m = &t->matrix;
    *result = (struct result){
        .seconds = NAN, .accuracy = {NAN, NAN, 0, true}, .value_error = NAN, .flops = NAN};
    if (!(baseline ? time_baseline(t, baseline, result, fault) : time_tristar(t, result, fault)))
        return false;
    if (*result->failure)
        return true;
    const tristar_matrix a = matrix_view(m);
    struct bounds bounds;
    if (!bounds_find(&a, !baseline && option_is(t->args->options, "method", "adc2"), &bounds) ||
        !(m->structure == BIDIAGONAL ? measure_svd(t, bounds.values, result)
                                     : measure_eigenpairs(t, result)))
        return OUT_OF_MEMORY(fault);
    result->accurate =
        result->value_error <= bounds.values &&
        (!(t->job & WITH_VECTORS) || accuracy_within(&result->accuracy, &bounds.vectors));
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
