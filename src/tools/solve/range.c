/* The indices that --range stands for. */
#include "solve/run.h"

#include "base/util.h"

#include <float.h>
#include <math.h>

/* Singular values descend. */
static bool descends(const struct run *run)
{
    return run->matrix.structure == BIDIAGONAL;
}

static bool count(const struct run *run, double low, double high, int64_t *first, int64_t *found)
{
    const struct matrix *m = &run->matrix;
    return succeeds(descends(run) ? tristar_svd_count(NULL, matrix_triangle(m), m->n, m->d, m->e,
                                                      low, high, first, found)
                                  : tristar_count(NULL, m->n, m->d, m->e, low, high, first, found),
                    run->fault);
}

bool run_count_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    return count(run, s->low, s->high, &run->first, &run->count);
}

/* A whole SVD leaves a tiny value no digits, and then has no say in where it lies. */
static double rounding_error(const struct matrix *m, double end)
{
    enum { UNITS = 64, LEAST_SHARE = 1000 };
    double largest = 0;
    for (int64_t i = 0; i < m->n; i++)
        largest = fmax(largest, fmax(fabs(m->d[i]), fabs(m->e[i])));
    return fmin(UNITS * DBL_EPSILON * largest,
                m->structure == BIDIAGONAL ? fabs(end) / LEAST_SHARE : INFINITY);
}

/* Finds the values of `near`, alone or among all, and counts those up to `end`. */
static bool count_up_to(struct run *run, tristar_selection near, bool all, double end,
                        int64_t *found)
{
    const struct matrix *m = &run->matrix;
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
        status = all ? tristar_eigenvalues(c, m->n, m->d, m->e, run->w)
                     : tristar_select(c, m->n, m->d, m->e, &near, w, any, NULL, 0);
    *found = 0;
    for (int64_t j = 0; status == TRISTAR_OK && j < near.count; j++)
        *found += w[j] <= end;
    return run_record(run, status);
}

/* A selection and a full solve round an eigenvalue differently, and either may be the end. Zero is
 * an end in its own right, which the count takes exactly. */
static bool settle_end(struct run *run, double end, int64_t *index)
{
    const struct matrix *m = &run->matrix;
    if (end == 0 || isinf(end))
        return true;
    const double error = rounding_error(m, end);
    tristar_selection near = {.by = TRISTAR_BY_INDEX};
    if (!count(run, end - error, end + error, &near.first, &near.count))
        return false;
    if (near.count == 0)
        return true;
    int64_t alone = 0;
    int64_t in_full = 0;
    if (!count_up_to(run, near, false, end, &alone) ||
        (alone < near.count && !count_up_to(run, near, true, end, &in_full)))
        return false;
    const int64_t up_to = ts_max(alone, in_full);
    *index = near.first + (descends(run) ? near.count - up_to : up_to);
    return true;
}

static bool find_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    const tristar_matrix a = matrix_view(&run->matrix);
    tristar_selection found = {TRISTAR_BY_VALUE, 0, a.n, s->low, s->high};
    if (!run_record(run, tristar_matrix_select(run->context, &a, &found, run->w, TRISTAR_COL_MAJOR,
                                               NULL, 0)))
        return false;
    run->first = found.first;
    run->count = found.count;
    memmove(run->w + found.first, run->w, (size_t)found.count * sizeof *run->w);
    return true;
}

bool run_settle_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    if (!run_has_counts(run))
        return find_range(run);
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
