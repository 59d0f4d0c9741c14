/* The calls for the SVD of a bidiagonal matrix. */
#include "call/jobs.h"
#include "runtime/floats.h"

#include <inttypes.h>

/* A lower bidiagonal matrix is the transpose of an upper one. */
struct given {
    struct ts_bidiagonal upper;
    bool transposed;
};

struct results {
    double *s;
    tristar_layout layout;
    double *u;
    int64_t ldu;
    double *vt;
    int64_t ldvt;
};

static tristar_status check_given(tristar_triangle triangle, int64_t n, const double *d,
                                  const double *e, struct given *b)
{
    const bool rectangular = triangle == TRISTAR_UPPER_WIDE || triangle == TRISTAR_LOWER_TALL;
    if (triangle != TRISTAR_UPPER && triangle != TRISTAR_LOWER && !rectangular)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "triangle is %d, neither upper (141 or 145) nor lower (142 or 146)",
                       (int)triangle);
    *b = (struct given){{n, d, e, rectangular},
                        triangle == TRISTAR_LOWER || triangle == TRISTAR_LOWER_TALL};
    TS_TRY(ts_check_tridiagonal(n, d, e));
    return rectangular ? ts_check_finite("e", n, e) : TRISTAR_OK;
}

/* Fills in the arrays of triplets whose count is known. */
static tristar_status check_results(const struct given *b, const struct results *r,
                                    struct ts_triplets *x)
{
    const int64_t rows = b->upper.n + (b->upper.wide && b->transposed);
    const int64_t columns = b->upper.n + (b->upper.wide && !b->transposed);
    struct ts_matrix *u = b->transposed ? &x->v : &x->u;
    struct ts_matrix *v = b->transposed ? &x->u : &x->v;
    double *s = x->s = r->s;
    if (x->count > 0)
        TS_REQUIRE(s);
    if (r->u)
        TS_TRY(
            ts_check_matrix(&(struct ts_shape){"u", r->layout, rows, x->count}, r->u, r->ldu, u));
    if (r->vt)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"vt", r->layout, x->count, columns}, r->vt,
                               r->ldvt, v));
    v->row_major = !v->row_major;
    return TRISTAR_OK;
}

tristar_status tristar_svd(tristar_context *context, tristar_triangle triangle, int64_t n,
                           const double *d, const double *e, double *s, tristar_layout layout,
                           double *u, int64_t ldu, double *vt, int64_t ldvt)
{
    TS_HOLD_FLOATS;
    struct given b;
    struct ts_triplets all = {.count = n};
    TS_TRY(check_given(triangle, n, d, e, &b));
    TS_TRY(check_results(&b, &(struct results){s, layout, u, ldu, vt, ldvt}, &all));
    return ts_run_svd(context, &b.upper, &all);
}

static tristar_status find_indices(const struct ts_bidiagonal *b, const tristar_selection *chosen,
                                   struct ts_triplets *x)
{
    TS_TRY(ts_check_selection(chosen));
    if (chosen->by == TRISTAR_BY_INDEX) {
        x->first = chosen->first;
        x->count = chosen->count;
        return ts_check_indices_of("singular values", b->n, x->first, x->count);
    }
    TS_TRY(ts_run_svd_count(b, (const double[]){chosen->low, chosen->high}, x));
    if (x->count > chosen->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64
                       " singular values lie in the range, but there is room for %" PRId64,
                       x->count, chosen->count);
    return TRISTAR_OK;
}

tristar_status tristar_svd_select(tristar_context *context, tristar_triangle triangle, int64_t n,
                                  const double *d, const double *e, tristar_selection *selection,
                                  double *s, tristar_layout layout, double *u, int64_t ldu,
                                  double *vt, int64_t ldvt)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(selection);
    struct given b;
    struct ts_triplets some = {.selection = true};
    TS_TRY(check_given(triangle, n, d, e, &b));
    TS_TRY(find_indices(&b.upper, selection, &some));
    TS_TRY(check_results(&b, &(struct results){s, layout, u, ldu, vt, ldvt}, &some));
    TS_TRY(ts_run_svd(context, &b.upper, &some));
    /* A value that was counted must not round out of the range. */
    for (int64_t j = 0; selection->by == TRISTAR_BY_VALUE && j < some.count; j++)
        s[j] = ts_into_range(s[j], selection->low, selection->high);
    selection->first = some.first;
    selection->count = some.count;
    return TRISTAR_OK;
}

tristar_status tristar_svd_count(tristar_context *context, tristar_triangle triangle, int64_t n,
                                 const double *d, const double *e, double low, double high,
                                 int64_t *first, int64_t *count)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(first);
    TS_REQUIRE(count);
    struct given b;
    struct ts_triplets found = {0};
    TS_TRY(check_given(triangle, n, d, e, &b));
    TS_TRY(ts_check_range(low, high));
    if (context)
        ts_statistics_clear(context->statistics);
    TS_TRY(ts_run_svd_count(&b.upper, (const double[]){low, high}, &found));
    *first = found.first;
    *count = found.count;
    return TRISTAR_OK;
}
