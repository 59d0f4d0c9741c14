/* The SVD of an upper bidiagonal matrix. */
#include "call/bdsqr.h"
#include "call/jobs.h"

/* U's factorization follows from V's, once that is finished. */
struct left {
    struct ts_solve solve;
    const struct ts_factoring *right;
};

static tristar_status start_left(void *stage)
{
    struct left *left = stage;
    TS_TRY(ts_left_factorization(&left->solve.factoring.factorization, left->right));
    left->solve.expansion.factorization = left->solve.factoring.factorization;
    return ts_solve_graph_start(stage);
}

static tristar_status decompose(struct ts_call *call, const struct ts_tridiagonal *b, double *s,
                                const struct ts_matrix *u, const struct ts_matrix *v)
{
    struct ts_target target = {.count = b->n, .column_count = b->n, .matrix = *v};
    TS_DECLARE_SOLVE(right);
    TS_TRY(ts_add_solve(call, &right, &(struct ts_problem){&ts_bidiagonal_structure, .t = *b},
                        v->data ? &target : NULL, u->data ? TS_KEEP_RECORDS : TS_KEEP_NOTHING));
    struct left left = {.right = &right.factoring};
    if (u->data) {
        target.matrix = *u;
        TS_TRY(ts_add_expansion(call, &left.solve, right.factoring.factorization, &target));
        left.solve.graph.stage.start = start_left;
        left.solve.graph.stage.report = ts_report_expansion;
    }
    const tristar_status status = ts_call_run(call);
    ts_solve_free(&left.solve);
    if (status == TRISTAR_OK)
        memcpy(s, right.factoring.factorization->values, (size_t)b->n * sizeof *s);
    return status;
}

/* The singular values are the upper half of the spectrum of a tridiagonal matrix with a zero
 * diagonal, on which bisection has relative accuracy. */
static tristar_status find_relative_values(struct ts_call *call, const struct ts_tridiagonal *b,
                                           double *s)
{
    const int64_t n = b->n;
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    if (!ts_block_acquire(&storage, 5 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *zeros = memset(storage.start, 0, (size_t)(2 * n) * sizeof *zeros);
    double *links = zeros + 2 * n;
    for (int64_t i = 0; i < 2 * n - 1; i++)
        links[i] = i % 2 ? b->e[i / 2] : b->d[i / 2];
    const struct ts_problem golub_kahan = ts_tridiagonal_problem(2 * n, zeros, links);
    const struct ts_pairs small = {n, ts_choose_bisected(&golub_kahan.t), links + 2 * n,
                                   .selection = true};
    if (small.count < 0)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, s, .no_squares = small.count == TS_BY_QR});
    tristar_context inner = ts_inner_context(&call->settings);
    inner.settings.selection = TS_SELECTION_DIRECT;
    TS_TRY(ts_run_pairs(&inner, &golub_kahan, &small));
    if (inner.statistics[TS_STAT_selected_directly] == 0)
        return ts_run_bdsqr(call, &(struct ts_bdsqr){*b, s, .no_squares = true});
    TS_TRY(decompose(call, b, s, &small.q, &small.q));
    for (int64_t j = 0; j < n; j++) {
        const double value = j < small.count ? small.w[j] : s[n - 1 - j];
        s[n - 1 - j] = j > 0 ? ts_larger(value, s[n - j]) : value;
    }
    return TRISTAR_OK;
}

tristar_status ts_run_svd(tristar_context *context, const struct ts_tridiagonal *b, double *s,
                          const struct ts_matrix *u, const struct ts_matrix *v)
{
    TS_BEGIN_CALL(call, context);
    if (b->n == 0)
        return TRISTAR_OK;
    const tristar_status status =
        b->n <= TS_QR_ORDER ? ts_run_bdsqr(&call, &(struct ts_bdsqr){*b, s, *u, *v, true})
        : call.settings.relative_values && !u->data && !v->data ? find_relative_values(&call, b, s)
                                                                : decompose(&call, b, s, u, v);
    return status == TRISTAR_ERROR_OVERFLOW
               ? TS_FAIL(status, "a singular value is beyond the range of a double")
               : status;
}
