#include "call/bdsqr.h"

#include "base/error.h"
#include "base/lapack.h"
#include "factor/scale.h"

struct iteration {
    const struct ts_bdsqr *problem;
    ts_lapack_int n, u_rows, vt_columns;
    double *d, *e, *u, *vt, *work;
};

/* Rotations with the last column carry e[n - 1] out at the top. They only multiply entries and add
 * squares, so tiny values keep their digits. V^T starts as their product. */
static void make_square(const struct iteration *it)
{
    double *last_column = it->work;
    double bulge = it->e[it->n - 1];
    last_column[it->n] = 1;
    for (int64_t j = it->n - 1; j >= 0; j--) {
        const long double length = hypotl(it->d[j], bulge);
        const double c = length > 0 ? (double)(it->d[j] / length) : 1;
        const double s = length > 0 ? (double)(bulge / length) : 0;
        it->d[j] = (double)length;
        if (j > 0) {
            bulge = -s * it->e[j - 1];
            it->e[j - 1] *= c;
        }
        for (int64_t i = j; i < it->vt_columns; i++) {
            it->vt[j + i * it->n] = i == j ? c : s * last_column[i];
            last_column[i] = i == j ? -s : c * last_column[i];
        }
    }
}

/* Of the scaled matrix, once `it` holds its SVD. */
static double largest_residual(const struct iteration *it, int exponent)
{
    const struct ts_bidiagonal *b = &it->problem->b;
    const int64_t n = b->n;
    const int64_t links = n - !b->wide;
    double *d = it->work;
    double *e = it->work + n;
    ts_scale(n, b->d, 1, exponent, d);
    ts_scale(links, b->e, 1, exponent, e);
    const double unit = it->d[0] > 0 ? 1 / it->d[0] : 0;
    double largest = 0;
    for (int64_t j = 0; j < n; j++) {
        const double *u = it->u + j * n;
        const double *v = it->vt + j;
        double squares[2] = {0, 0};
        for (int64_t i = 0; i <= links; i++) {
            const double right = i < n ? d[i] * v[i * n] - it->d[j] * u[i] : 0;
            const double left = (i < n ? d[i] * u[i] : 0) - it->d[j] * v[i * n];
            const double r[] = {unit * (i < links ? right + e[i] * v[(i + 1) * n] : right),
                                unit * (i > 0 ? left + e[i - 1] * u[i - 1] : left)};
            squares[0] += r[0] * r[0];
            squares[1] += r[1] * r[1];
        }
        largest = ts_larger(largest, ts_larger(squares[0], squares[1]));
    }
    return sqrt(largest);
}

static tristar_status iterate(void *state, struct ts_range once)
{
    (void)once;
    const struct iteration *it = state;
    const struct ts_bidiagonal *b = &it->problem->b;
    const int64_t links = b->n - !b->wide;
    const double largest =
        ts_larger(ts_largest_magnitude(b->n, b->d), ts_largest_magnitude(links, b->e));
    /* Scaling down may flush a tiny entry, so it only makes room for sums. */
    const int exponent = largest > 0x1p1000 ? 8 : largest > 0 && largest < 1 ? ilogb(largest) : 0;
    ts_scale(b->n, b->d, 1, exponent, it->d);
    ts_scale(links, b->e, 1, exponent, it->e);
    for (int64_t i = 0; i < it->u_rows; i++)
        it->u[i + i * it->u_rows] = 1;
    for (int64_t i = 0; i < ts_min(it->vt_columns, it->n); i++)
        it->vt[i + i * it->n] = 1;
    if (b->wide)
        make_square(it);
    ts_lapack_int info = 0;
    dbdsqr_("U", &it->n, &it->vt_columns, &it->u_rows, &(const ts_lapack_int){0}, it->d, it->e,
            it->vt, &it->n, it->u, &(const ts_lapack_int){it->u_rows > 0 ? it->u_rows : 1},
            it->work, &(const ts_lapack_int){1}, it->work, &info, 1);
    if (info != 0)
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "LAPACK's dbdsqr did not converge");
    if (it->problem->residual)
        *it->problem->residual = largest_residual(it, exponent);
    for (int64_t j = 0; j < b->n; j++) {
        it->d[j] = fabs(it->d[j]);
        TS_TRY(ts_unscale_value(&it->d[j], exponent, false));
    }
    return TRISTAR_OK;
}

tristar_status ts_run_bdsqr(struct ts_call *call, const struct ts_bdsqr *problem)
{
    const int64_t n = problem->b.n;
    const struct ts_triplets *x = &problem->wanted;
    if (n > INT32_MAX / 4)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the order is too large for LAPACK's dbdsqr");
    /* One row of U is enough to make it use QR. */
    struct iteration it = {
        problem, (ts_lapack_int)n,
        (ts_lapack_int)(x->u.data || problem->residual ? n : problem->no_squares),
        .vt_columns = (ts_lapack_int)(x->v.data || problem->residual ? n + problem->b.wide : 0)};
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
    memcpy(x->s, it.d + x->first, (size_t)x->count * sizeof *it.d);
    for (int64_t j = 0; j < x->count; j++) {
        for (int64_t i = 0; x->u.data && i < n; i++)
            *ts_matrix_at(&x->u, i, j) = it.u[i + (x->first + j) * n];
        for (int64_t i = 0; x->v.data && i < it.vt_columns; i++)
            *ts_matrix_at(&x->v, i, j) = it.vt[x->first + j + i * n];
    }
    return TRISTAR_OK;
}
