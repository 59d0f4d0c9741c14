/* dsbgvd. */
#include "lapack/band.h"
#include "lapack/routines.h"
#include "plan/reducible.h"
#include "runtime/floats.h"

enum argument { JOBZ = 1, UPLO, N, KA, KB, AB, LDAB, BB, LDBB, W, Z, LDZ };

static int bad_argument(const struct ts_lapack_call *call, const tristar_matrix *a,
                        const tristar_matrix *b, bool vectors)
{
    const int bad = ts_bad_band_argument(call);
    const int64_t ldz = ts_integer(call, LDZ);
    return bad                                  ? bad
           : b->kd < 0 || b->kd > a->kd         ? KB
           : a->ldab <= a->kd                   ? LDAB
           : b->ldab <= b->kd                   ? LDBB
           : ldz < 1 || (vectors && ldz < a->n) ? LDZ
                                                : 0;
}

static bool leave_to_lapack(const struct ts_lapack_call *call, const tristar_matrix *pencil,
                            bool vectors)
{
    if (!ts_can_pass_on(call))
        return false;
    TS_HOLD_FLOATS;
    const struct ts_band a = ts_trimmed_band(pencil->a);
    struct ts_band b = ts_trimmed_band(pencil->b);
    if (a.n >= ts_beats_sbgvd(ts_max(a.width, b.width), vectors) || !ts_band_may_be_rotated(&a))
        return false;
    b.width = ts_max(b.width, 1); /* so that a diagonal B's grading counts too */
    return !ts_pencil_is_graded(&a, &b);
}

static double *entry(const tristar_matrix *b, double *bb, int64_t i, int64_t j)
{
    return bb + ts_band_place(b, ts_min(i, j), llabs(i - j));
}

/* Turns row j into S's, and takes its outer product from the rows `others`. */
static bool eliminate(const tristar_matrix *b, double *bb, int64_t j, struct ts_range others)
{
    double *pivot = entry(b, bb, j, j);
    if (*pivot <= 0)
        return false;
    *pivot = sqrt(*pivot);
    for (int64_t i = others.first; i < others.end; i++) {
        const double s = *entry(b, bb, i, j) /= *pivot;
        for (int64_t k = others.first; k <= i; k++)
            *entry(b, bb, i, k) -= s * *entry(b, bb, k, j);
    }
    return true;
}

/* B = S^T S in place, as dpbstf has it: upwards from the last row to the split, and then downwards
 * from the first. Returns the row, from 1, whose pivot is not positive, or 0. */
static int64_t split_cholesky(const tristar_matrix *b, double *bb)
{
    TS_HOLD_FLOATS;
    const int64_t split = ts_min((b->n + b->kd) / 2, b->n);
    for (int64_t j = b->n - 1; j >= split; j--)
        if (!eliminate(b, bb, j, (struct ts_range){ts_max(j - b->kd, 0), j}))
            return j + 1;
    for (int64_t j = 0; j < split; j++)
        if (!eliminate(b, bb, j, (struct ts_range){j + 1, ts_min(j + b->kd + 1, split)}))
            return j + 1;
    return 0;
}

/* Tristar eliminates in another order, so INFO names the row of the split factorization if that
 * fails too. BB stays as it is for as long as LAPACK may take the call. */
static enum ts_outcome serve(const struct ts_lapack_call *call, const tristar_matrix *pencil,
                             bool vectors, bool passable)
{
    const int64_t n = pencil->n;
    const tristar_status status = ts_solve_band(call, pencil, ts_reals(call, W), vectors ? Z : 0);
    if (ts_finish(call, n, status, ts_max(n - 1, 1), passable) == TS_PASS_ON)
        return TS_PASS_ON;
    if (status != TRISTAR_OK && status != TRISTAR_ERROR_NOT_DEFINITE)
        return TS_DONE;
    int64_t row = split_cholesky(pencil->b, ts_reals(call, BB));
    if (!row && status != TRISTAR_OK)
        row = ts_tristar.last_error_row() + 1;
    ts_set_integer(call, call->symbol->arguments, 0, row ? n + row : 0);
    return TS_DONE;
}

enum ts_outcome ts_sbgvd(const struct ts_lapack_call *call)
{
    const bool vectors = ts_letter(call, JOBZ) == 'v';
    const tristar_matrix a = ts_read_band(call, KA, AB);
    const tristar_matrix b = ts_read_band(call, KB, BB);
    const int bad = bad_argument(call, &a, &b, vectors);
    if (bad)
        return ts_return(call, bad);
    const struct ts_workspace sizes = ts_band_workspace(call, vectors);
    if (ts_ends_at_workspace(call, sizes))
        return TS_DONE;
    if (a.n == 0)
        return ts_return(call, 0);
    const tristar_matrix pencil = {TRISTAR_PENCIL, a.n, .a = &a, .b = &b};
    const bool passable = ts_workspace_fits(call, sizes);
    if (passable && leave_to_lapack(call, &pencil, vectors))
        return TS_PASS_ON;
    return serve(call, &pencil, vectors, passable);
}
