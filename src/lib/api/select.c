/* The calls that count and select eigenvalues. */
#include "api/reduce.h"
#include "base/error.h"
#include "base/sturm.h"
#include "runtime/floats.h"

#include <inttypes.h>
#include <math.h>

/* A band has no Sturm count that is both cheap and stable, so its spectrum goes to `values`. */
static tristar_status count_between(tristar_context *context, const struct ts_problem *p,
                                    const double range[2], struct ts_block *values,
                                    struct ts_wanted *found)
{
    const int64_t n = p->t.n;
    TS_TRY(ts_check_range(range[0], range[1]));
    int64_t counts[2];
    if (p->structure->sturm) {
        ts_sturm_counts(&p->t, range, true, counts);
    } else {
        if (!ts_block_acquire(values, n, sizeof(double), 0))
            return TRISTAR_ERROR_MEMORY;
        TS_TRY(
            ts_solve_any(context, p, &(struct ts_wanted){.count = n, .w = values->start}, false));
        for (int k = 0; k < 2; k++)
            counts[k] = ts_count_up_to(values->start, n, range[k]);
    }
    found->first = counts[0];
    found->count = counts[1] - counts[0];
    return TRISTAR_OK;
}

tristar_status tristar_matrix_count(tristar_context *context, const tristar_matrix *a, double low,
                                    double high, int64_t *first, int64_t *count)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(first);
    TS_REQUIRE(count);
    TS_OPEN_PROBLEM(problem, a);
    if (context)
        ts_statistics_clear(context->statistics);
    __attribute__((cleanup(ts_block_release))) struct ts_block values = {0};
    struct ts_wanted found;
    TS_TRY(count_between(context, &problem, (const double[]){low, high}, &values, &found));
    *first = found.first;
    *count = found.count;
    return TRISTAR_OK;
}

tristar_status tristar_count(tristar_context *context, int64_t n, const double *d, const double *e,
                             double low, double high, int64_t *first, int64_t *count)
{
    return tristar_matrix_count(context, TS_TRIDIAGONAL_MATRIX(n, d, e), low, high, first, count);
}

static tristar_status locate(tristar_context *context, const struct ts_problem *p,
                             const tristar_selection *selection, struct ts_block *values,
                             struct ts_wanted *s)
{
    if (selection->by == TRISTAR_BY_INDEX)
        return ts_check_indices(p->t.n, s->first, s->count);
    if (selection->by != TRISTAR_BY_VALUE)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "selection->by is %d, neither by index (121) nor by value (122)",
                       (int)selection->by);
    /* If vectors follow, progress is theirs to report, from 0. */
    tristar_context quiet;
    if (context && s->q.data) {
        quiet = *context;
        quiet.settings.progress = NULL;
        context = &quiet;
    }
    TS_TRY(count_between(context, p, (const double[]){selection->low, selection->high}, values, s));
    if (s->count > selection->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, but there is room for %" PRId64,
                       s->count, selection->count);
    return TRISTAR_OK;
}

tristar_status tristar_matrix_select(tristar_context *context, const tristar_matrix *a,
                                     tristar_selection *selection, double *w, tristar_layout layout,
                                     double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(selection);
    TS_OPEN_PROBLEM(problem, a);
    __attribute__((cleanup(ts_block_release))) struct ts_block values = {0};
    struct ts_wanted s = {selection->first, selection->count, w, {.data = q}};
    TS_TRY(locate(context, &problem, selection, &values, &s));
    if (s.count > 0)
        TS_REQUIRE(w);
    if (q)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, a->n, s.count}, q, ldq, &s.q));
    if (q || !values.start)
        TS_TRY(ts_solve_any(context, &problem, &s, true));
    else if (s.count > 0)
        memcpy(w, (double *)values.start + s.first, (size_t)s.count * sizeof *w);
    selection->first = s.first;
    selection->count = s.count;
    /* A value that was counted must not round out of the range. */
    for (int64_t j = 0; selection->by == TRISTAR_BY_VALUE && j < s.count; j++)
        w[j] = ts_into_range(w[j], selection->low, selection->high);
    return TRISTAR_OK;
}

tristar_status tristar_select(tristar_context *context, int64_t n, const double *d, const double *e,
                              tristar_selection *selection, double *w, tristar_layout layout,
                              double *q, int64_t ldq)
{
    return tristar_matrix_select(context, TS_TRIDIAGONAL_MATRIX(n, d, e), selection, w, layout, q,
                                 ldq);
}
