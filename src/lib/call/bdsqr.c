#include "call/bdsqr.h"

#include "base/error.h"
#include "base/lapack.h"
#include "factor/scale.h"

struct iteration {
    const struct ts_bdsqr *problem;
    ts_lapack_int n, u_rows, vt_columns;
    double *d, *e, *u, *vt, *work;
};

static tristar_status iterate(void *state, struct ts_range once)
{
    (void)once;
    const struct iteration *it = state;
    const struct ts_tridiagonal *b = &it->problem->b;
    const double largest =
        ts_larger(ts_largest_magnitude(b->n, b->d), ts_largest_magnitude(b->n - 1, b->e));
    /* Scaling down may flush a tiny entry, so it only makes room for sums. */
    const int exponent = largest > 0x1p1000 ? 8 : largest > 0 && largest < 1 ? ilogb(largest) : 0;
    ts_scale(b->n, b->d, 1, exponent, it->d);
    ts_scale(b->n - 1, b->e, 1, exponent, it->e);
    for (int64_t i = 0; i < it->u_rows; i++)
        it->u[i + i * it->u_rows] = 1;
    for (int64_t i = 0; i < it->vt_columns; i++)
        it->vt[i + i * it->n] = 1;
    ts_lapack_int info = 0;
    dbdsqr_("U", &it->n, &it->vt_columns, &it->u_rows, &(const ts_lapack_int){0}, it->d, it->e,
            it->vt, &it->n, it->u, &(const ts_lapack_int){it->u_rows > 0 ? it->u_rows : 1},
            it->work, &(const ts_lapack_int){1}, it->work, &info, 1);
    if (info != 0)
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "LAPACK's dbdsqr did not converge");
    for (int64_t j = 0; j < b->n; j++) {
        it->d[j] = fabs(it->d[j]);
        TS_TRY(ts_unscale_value(&it->d[j], exponent, false));
    }
    return TRISTAR_OK;
}

tristar_status ts_run_bdsqr(struct ts_call *call, const struct ts_bdsqr *problem)
{
    const int64_t n = problem->b.n;
    if (n > INT32_MAX / 4)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the order is too large for LAPACK's dbdsqr");
    /* One row of U is enough to make it use QR. */
    struct iteration it = {problem, (ts_lapack_int)n,
                           (ts_lapack_int)(problem->u.data ? n : problem->no_squares),
                           .vt_columns = (ts_lapack_int)(problem->v.data ? n : 0)};
    const int64_t entries = n * (6 + it.u_rows + it.vt_columns);
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    if (!ts_block_acquire(&storage, entries, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    it.d = memset(storage.start, 0, (size_t)entries * sizeof(double));
    it.e = it.d + n;
    it.u = it.e + n;
    it.vt = it.u + n * it.u_rows;
    it.work = it.vt + n * it.vt_columns;
    struct ts_loop_stage stage; /* one task needs no workers, so its forecast is next to nothing */
    ts_add_loop(call, &stage, (struct ts_loop){TS_KIND_REFINE, iterate, &it, 1, 1, 0}, 1e-9);
    TS_TRY(ts_call_run(call));
    memcpy(problem->s, it.d, (size_t)n * sizeof *it.d);
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; problem->u.data && i < n; i++)
            *ts_matrix_at(&problem->u, i, j) = it.u[i + j * n];
        for (int64_t i = 0; problem->v.data && i < n; i++)
            *ts_matrix_at(&problem->v, i, j) = it.vt[j + i * n];
    }
    return TRISTAR_OK;
}
