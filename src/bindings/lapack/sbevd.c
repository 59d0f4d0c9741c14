/* dsbevd and zhbevd. */
#include "base/error.h"
#include "lapack/band.h"
#include "lapack/routines.h"
#include "runtime/floats.h"

enum argument { JOBZ = 1, UPLO, N, KD, AB, LDAB, W, Z, LDZ };

static int bad_argument(const struct ts_lapack_call *call, const tristar_matrix *a, bool vectors)
{
    const int bad = ts_bad_band_argument(call);
    const int64_t ldz = ts_integer(call, LDZ);
    return bad ? bad : a->ldab <= a->kd ? LDAB : ldz < 1 || (vectors && ldz < a->n) ? LDZ : 0;
}

/* A tridiagonal matrix is not changed by LAPACK's reduction, and comes back in dstedc or dsterf. */
static bool leave_to_lapack(const struct ts_lapack_call *call, const tristar_matrix *a,
                            bool vectors)
{
    if (!ts_can_pass_on(call))
        return false;
    TS_HOLD_FLOATS;
    const struct ts_band band = ts_trimmed_band(a);
    return (band.width <= 1 && !vectors) || ts_lapack_suits(&band, vectors);
}

static tristar_status solve(const struct ts_lapack_call *call, const tristar_matrix *a,
                            bool vectors)
{
    TS_TRY(ts_solve_band(call, a, ts_reals(call, W), vectors ? Z : 0));
    if (a->kd > 1 || ts_entry_parts(call) > 1)
        ts_leave_diagonal(a, ts_reals(call, AB), ts_reals(call, W));
    return TRISTAR_OK;
}

enum ts_outcome ts_sbevd(const struct ts_lapack_call *call)
{
    const bool vectors = ts_letter(call, JOBZ) == 'v';
    const tristar_matrix a = ts_read_band(call, KD, AB);
    const int bad = bad_argument(call, &a, vectors);
    if (bad)
        return ts_return(call, bad);
    const struct ts_workspace sizes = ts_band_workspace(call, vectors);
    if (ts_ends_at_workspace(call, sizes))
        return TS_DONE;
    if (a.n == 0)
        return ts_return(call, 0);
    const bool passable = ts_workspace_fits(call, sizes);
    if (passable && leave_to_lapack(call, &a, vectors))
        return TS_PASS_ON;
    /* A positive INFO counts the off-diagonals that are left. */
    return ts_finish(call, a.n, solve(call, &a, vectors), ts_max(a.n - 1, 1), passable);
}
