/* The SVD of an upper bidiagonal matrix, or some of its triplets. */
#include "base/sturm.h"
#include "call/bdsqr.h"
#include "graph/direct.h"

/* U's factorization follows from V's, once that is finished. Either its expansion or its product
 * with unit vectors is a stage of the call. */
struct left {
    struct ts_stage stage;
    const struct ts_factoring *right;
    struct ts_solve solve;
    struct ts_apply_graph apply;
};

static tristar_status start_left(void *stage)
{
    struct left *left = stage;
    TS_TRY(ts_left_factorization(&left->solve.factoring.factorization, left->right));
    left->solve.expansion.factorization = left->solve.factoring.factorization;
    left->apply.application.factorization = left->solve.factoring.factorization;
    return ts_stage_finish(&left->stage);
}

static struct ts_target target_of(const struct ts_triplets *x, const struct ts_matrix *side,
                                  int64_t rows)
{
    return (struct ts_target){
        .count = rows, .column_count = x->count, .first_column = x->first, .matrix = *side};
}

static struct ts_application units_of(const struct ts_triplets *x, const struct ts_matrix *side,
                                      int64_t omitted_rows)
{
    return (struct ts_application){
        .count = x->count, .y = *side, .omitted_rows = omitted_rows, .first_unit = x->first};
}

/* The engine gives a wide matrix one more row, of zeros, which U leaves out again. */
static tristar_status decompose(struct ts_call *call, const struct ts_bidiagonal *b,
                                const struct ts_triplets *x)
{
    __attribute__((cleanup(ts_problem_close))) struct ts_problem p = {0};
    TS_TRY(ts_open_bidiagonal(&p, b));
    const bool expands = x->count == b->n || ts_choose_expansion(&p, x->count);
    const struct ts_target v = target_of(x, &x->v, p.t.n);
    const struct ts_target u = target_of(x, &x->u, b->n);
    TS_DECLARE_SOLVE(right);
    TS_TRY(ts_add_solve(call, &right, &p, x->v.data && expands ? &v : NULL,
                        x->u.data || x->v.data ? TS_KEEP_RECORDS : TS_KEEP_NOTHING));
    const tristar_factorization *f = right.factoring.factorization;
    struct ts_apply_graph apply;
    if (x->v.data && !expands)
        ts_add_apply(call, &apply, f, units_of(x, &x->v, 0));
    struct left left = {{.start = start_left}, .right = &right.factoring};
    if (x->u.data)
        ts_call_add(call, &left.stage);
    if (x->u.data && !expands)
        ts_add_apply(call, &left.apply, f, units_of(x, &x->u, b->wide));
    if (x->u.data && expands) {
        TS_TRY(ts_add_expansion(call, &left.solve, f, &u));
        left.solve.graph.stage.report = ts_report_expansion;
    }
    const tristar_status status = ts_call_run(call);
    ts_solve_free(&left.solve);
    if (status == TRISTAR_OK)
        memcpy(x->s, f->values + x->first, (size_t)x->count * sizeof *x->s);
    return status;
}

/* Bisection has relative accuracy on Golub and Kahan's matrix. */
static tristar_status find_relative_values(struct ts_call *call, const struct ts_bidiagonal *b,
                                           const struct ts_triplets *x)
{
    const int64_t n = b->n;
    __attribute__((cleanup(ts_problem_close))) struct ts_problem golub_kahan = {0};
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    TS_TRY(ts_open_golub_kahan(&golub_kahan, b));
    if (!ts_block_acquire(&storage, 2 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *s = storage.start;
    const struct ts_pairs small = {golub_kahan.t.n - n, ts_choose_bisected(&golub_kahan.t), s + n,
                                   .selection = true};
    if (small.count < 0)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, *x, small.count == TS_BY_QR, NULL});
    tristar_context inner = ts_inner_context(&call->settings);
    inner.settings.selection = TS_SELECTION_DIRECT;
    TS_TRY(ts_run_pairs(&inner, &golub_kahan, &small));
    if (inner.statistics[TS_STAT_selected_directly] == 0)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, *x, true, NULL});
    TS_TRY(decompose(call, b, &(struct ts_triplets){.count = n, .s = s}));
    for (int64_t j = 0; j < n; j++) {
        const double value = j < small.count ? small.w[j] : s[n - 1 - j];
        s[n - 1 - j] = j > 0 ? ts_larger(value, s[n - j]) : value;
    }
    memcpy(x->s, s + x->first, (size_t)x->count * sizeof *s);
    return TRISTAR_OK;
}

static bool has_vectors(const struct ts_triplets *x)
{
    return x->u.data || x->v.data;
}

static bool is_relative(const struct ts_call *call, const struct ts_triplets *x)
{
    return call->settings.relative_values && !has_vectors(x);
}

/* Leaves `succeeded` false if another method must do it. Bisection always goes down to the least
 * scale, since the halves of a vector are only as well balanced as its value is relatively right.
 */
static tristar_status try_direct_method(struct ts_call *call, const struct ts_bidiagonal *b,
                                        const struct ts_triplets *x, bool *succeeded)
{
    __attribute__((cleanup(ts_problem_close))) struct ts_problem golub_kahan = {0};
    TS_TRY(ts_open_golub_kahan(&golub_kahan, b));
    const int64_t n = golub_kahan.t.n;
    struct ts_direct sides[] = {{.q = x->v}, {.q = x->u}};
    struct ts_direct_graph g = {
        {ts_direct_graph_start, .seconds = ts_direct_seconds(n, x->count, has_vectors(x))},
        .direct = {call->kernels, n - x->first - x->count, x->count,
                   .sides = has_vectors(x) ? sides : NULL}};
    tristar_status status = ts_direct_create(&g.direct, &golub_kahan.t);
    ts_problem_close(&golub_kahan);
    g.direct.least_scale = TS_LEAST_SCALE;
    if (status == TRISTAR_OK && g.direct.norm > 0) {
        ts_call_add(call, &g.stage);
        status = ts_call_run(call);
    }
    *succeeded =
        status == TRISTAR_OK && g.succeeded &&
        !(is_relative(call, x) && g.direct.values[0] < ldexp(TS_LEAST_BISECTED, g.direct.exponent));
    for (int64_t j = 0; *succeeded && j < x->count; j++)
        x->s[j] = ts_larger(g.direct.values[x->count - 1 - j], 0);
    ts_direct_free(&sides[0]);
    ts_direct_free(&sides[1]);
    ts_direct_free(&g.direct);
    return status;
}

/* QR neglects entries of up to 1.1e-14 of their neighbours, and in a cluster several of those can
 * meet in one residual. That is within a selection's bound, but may not be within that of a whole
 * SVD. Then only its small values are kept, for their relative accuracy. */
static tristar_status solve_small(struct ts_call *call, const struct ts_bidiagonal *b,
                                  const struct ts_triplets *x)
{
    static const double tolerance = 1.8e-14; /* the bound, less the errors of measuring it */
    double residual = 0;
    const bool measures = has_vectors(x) && !x->selection;
    TS_TRY(ts_run_bdsqr(call, &(struct ts_bdsqr){*b, *x, true, measures ? &residual : NULL}));
    if (residual <= tolerance)
        return TRISTAR_OK;
    double s[TS_QR_ORDER];
    TS_TRY(decompose(call, b, &(struct ts_triplets){.count = b->n, .s = s, .u = x->u, .v = x->v}));
    for (int64_t j = 0; j < b->n; j++) {
        const double value = x->s[j] < s[0] / 4 ? x->s[j] : s[j];
        x->s[j] = j > 0 ? ts_smaller(value, x->s[j - 1]) : value;
    }
    return TRISTAR_OK;
}

static tristar_status find_triplets(struct ts_call *call, const struct ts_bidiagonal *b,
                                    const struct ts_triplets *x)
{
    bool direct = false;
    if (x->selection && ts_choose_direct_svd(&call->settings, b->n, x->count, has_vectors(x)))
        TS_TRY(try_direct_method(call, b, x, &direct));
    if (!direct)
        TS_TRY(b->n <= TS_QR_ORDER    ? solve_small(call, b, x)
               : is_relative(call, x) ? find_relative_values(call, b, x)
                                      : decompose(call, b, x));
    if (x->selection && call->context)
        call->context->statistics[TS_STAT_selected_directly] = direct;
    return TRISTAR_OK;
}

tristar_status ts_run_svd(tristar_context *context, const struct ts_bidiagonal *b,
                          const struct ts_triplets *triplets)
{
    TS_BEGIN_CALL(call, context);
    const tristar_status status =
        triplets->count > 0 ? find_triplets(&call, b, triplets) : TRISTAR_OK;
    return status == TRISTAR_ERROR_OVERFLOW
               ? TS_FAIL(status, "a singular value is beyond the range of a double")
               : status;
}

tristar_status ts_run_svd_count(const struct ts_bidiagonal *b, const double range[2],
                                struct ts_triplets *triplets)
{
    __attribute__((cleanup(ts_problem_close))) struct ts_problem golub_kahan = {0};
    TS_TRY(ts_open_golub_kahan(&golub_kahan, b));
    int64_t counts[2];
    ts_sturm_counts(&golub_kahan.t, range, true, counts);
    triplets->first = ts_min(golub_kahan.t.n - counts[1], b->n);
    triplets->count = ts_min(golub_kahan.t.n - counts[0], b->n) - triplets->first;
    return TRISTAR_OK;
}
