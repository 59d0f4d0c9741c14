/* The indices that --range stands for. */
#include "solve/run.h"

#include "cli/limits.h"
#include "verify/symmetric.h"

#include <float.h>
#include <math.h>

/* Singular values descend. */
static bool descends(const struct run *run)
{
    return run->matrix.structure == BIDIAGONAL;
}

/* A band's count runs on the cores, so it takes the options. */
static bool count(const struct run *run, double low, double high, int64_t *first, int64_t *found)
{
    const struct matrix *m = &run->matrix;
    const tristar_matrix a = matrix_view(m);
    tristar_context *context = NULL;
    tristar_status status = tristar_context_create(&context, run->args->options);
    if (status == TRISTAR_OK)
        status = descends(run) ? tristar_svd_count(context, matrix_triangle(m), m->n, m->d, m->e,
                                                   low, high, first, found)
                               : tristar_matrix_count(context, &a, low, high, first, found);
    tristar_context_destroy(context);
    return succeeds(status, run->fault);
}

bool run_count_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    return (run_is_tridiagonal(run) || limits_fit_cores(run->args->options, 0, run->fault)) &&
           count(run, s->low, s->high, &run->first, &run->count);
}

/* A whole SVD leaves a tiny value no digits, and then has no say in where it lies. On a band, where
 * all values may cost far more than the selection, neither has one that has lost three. */
static double rounding_error(const struct run *run, double end)
{
    enum { UNITS = 64, LEAST_SHARE = 1000 };
    const struct matrix *m = &run->matrix;
    const tristar_matrix a = matrix_view(m);
    double largest = 0;
    for (int64_t i = 0; i < m->n; i++)
        for (int64_t k = 0; k <= symmetric_width(&a); k++)
            largest =
                fmax(largest, hypot(symmetric_entry(&a, i, k, 0), symmetric_entry(&a, i, k, 1)) /
                                  mass_entry(&a, i, 0, 0));
    return fmin(UNITS * DBL_EPSILON * fmax(largest, fabs(end) / 3),
                run_is_tridiagonal(run) && !descends(run) ? INFINITY : fabs(end) / LEAST_SHARE);
}

/* Finds the values of `near`, alone or among all, and counts those up to `end`. */
static bool count_up_to(struct run *run, tristar_selection near, bool all, double end,
                        int64_t *found)
{
    const struct matrix *m = &run->matrix;
    const tristar_matrix a = matrix_view(m);
    tristar_context *c = run->context;
    const tristar_layout any = TRISTAR_COL_MAJOR;
    double *w = run->w + near.first;
    tristar_status status;
    if (descends(run))
        status = all ? tristar_svd(c, matrix_triangle(m), m->n, m->d, m->e, run->w, any, NULL, 0,
                                   NULL, 0)
                     : tristar_svd_select(c, matrix_triangle(m), m->n, m->d, m->e, &near, w, any,
                                          NULL, 0, NULL, 0);
    else
        status = all ? tristar_matrix_eigenvalues(c, &a, run->w)
                     : tristar_matrix_select(c, &a, &near, w, any, NULL, 0);
    *found = 0;
    for (int64_t j = 0; status == TRISTAR_OK && j < near.count; j++)
        *found += w[j] <= end;
    return run_record(run, status);
}

/* A selection and a full solve round an eigenvalue differently, and either may be the end. Zero is
 * an end in its own right, which the count takes exactly. */
static bool settle_end(struct run *run, double end, int64_t *index)
{
    if (end == 0 || isinf(end))
        return true;
    const double error = rounding_error(run, end);
    tristar_selection near = {.by = TRISTAR_BY_INDEX};
    if (!count(run, end - error, end + error, &near.first, &near.count))
        return false;
    if (near.count == 0)
        return true;
    /* A band's selections differ among themselves too, and its count has allowed for that. */
    const int64_t counted = run_is_tridiagonal(run) ? 0 : *index - near.first;
    if (counted == near.count)
        return true;
    int64_t alone = 0;
    int64_t in_full = 0;
    if (!count_up_to(run, near, false, end, &alone) ||
        (alone < near.count && !count_up_to(run, near, true, end, &in_full)))
        return false;
    const int64_t up_to = ts_max(ts_max(alone, in_full), counted);
    *index = near.first + (descends(run) ? near.count - up_to : up_to);
    return true;
}

bool run_settle_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    int64_t last = run->first + run->count;
    if (!settle_end(run, s->low, descends(run) ? &last : &run->first) ||
        !settle_end(run, s->high, descends(run) ? &run->first : &last))
        return false;
    run->count = last > run->first ? last - run->first : 0;
    return true;
}

void run_round_into_range(const struct run *run)
{
    const struct selection *s = &run->args->selection;
    for (int64_t j = run->first; j < run->first + run->count; j++)
        run->w[j] = ts_into_range(run->w[j], s->low, s->high);
}
