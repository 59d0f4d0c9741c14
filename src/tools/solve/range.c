/* The indices that --range stands for. */
#include "solve/run.h"

#include "base/util.h"

#include <float.h>
#include <math.h>

static bool count(const struct run *run, double low, double high, int64_t *first, int64_t *found)
{
    const struct matrix *m = &run->matrix;
    return succeeds(tristar_count(NULL, m->n, m->d, m->e, low, high, first, found), run->fault);
}

bool run_count_range(struct run *run)
{
    const struct selection *s = &run->args->selection;
    return count(run, s->low, s->high, &run->first, &run->count);
}

static double rounding_error(const struct matrix *m)
{
    enum { UNITS = 64 };
    double largest = 0;
    for (int64_t i = 0; i < m->n; i++)
        largest = fmax(largest, fmax(fabs(m->d[i]), i > 0 ? fabs(m->e[i - 1]) : 0));
    return UNITS * DBL_EPSILON * largest;
}

static int64_t count_up_to(const double *w, tristar_selection near, double end)
{
    int64_t j = near.first;
    while (j < near.first + near.count && w[j] <= end)
        j++;
    return j;
}

/* A selection and a full solve round an eigenvalue differently, and either may be the end. Zero is
 * an end in its own right, which the count takes exactly. */
static bool settle_end(struct run *run, double end, int64_t *index)
{
    const struct matrix *m = &run->matrix;
    if (end == 0 || isinf(end))
        return true;
    const double error = rounding_error(m);
    tristar_selection near = {.by = TRISTAR_BY_INDEX};
    if (!count(run, end - error, end + error, &near.first, &near.count))
        return false;
    if (near.count == 0)
        return true;
    if (!run_record(run, tristar_select(run->context, m->n, m->d, m->e, &near, run->w + near.first,
                                        TRISTAR_COL_MAJOR, NULL, 0)))
        return false;
    *index = count_up_to(run->w, near, end);
    if (*index == near.first + near.count)
        return true;
    if (!run_record(run, tristar_eigenvalues(run->context, m->n, m->d, m->e, run->w)))
        return false;
    const int64_t in_full = count_up_to(run->w, near, end);
    *index = in_full > *index ? in_full : *index;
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
    if (!settle_end(run, s->low, &run->first) || !settle_end(run, s->high, &last))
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
