/* The routines that stand for QR: dsterf, dsteqr and zsteqr. */
#include "base/error.h"
#include "lapack/routines.h"
#include "lapack/survey.h"
#include "lapack/vectors.h"
#include "runtime/floats.h"

static tristar_status solve(char job, const struct ts_tridiagonal *t, double *w,
                            const struct ts_z *z)
{
    TS_HOLD_FLOATS;
    tristar_context *context = NULL;
    TS_TRY(ts_z_context(&context));
    const tristar_status status = (job == 'v' ? ts_z_accumulate : ts_z_solve)(context, t, w, z);
    ts_tristar.context_destroy(context);
    return status;
}

static enum ts_outcome serve(const struct ts_lapack_call *call, char job, int64_t n, double *d,
                             const double *e, const struct ts_z *z)
{
    const struct ts_tridiagonal t = {n, d, e};
    const int64_t least = job == 'n'   ? TS_BEATS_STERF
                          : job == 'i' ? TS_BEATS_STEQR
                                       : TS_BEATS_STEQR_Z;
    if (n == 0)
        return ts_return(call, 0);
    if (ts_leave_to_lapack(call, &t, job == 'n' ? TS_QR_VALUES : TS_QR, least))
        return TS_PASS_ON;
    /* A positive INFO counts the off-diagonals that are left. */
    return ts_finish(call, n, solve(job, &t, d, z), n > 1 ? n - 1 : 1, true);
}

enum ts_outcome ts_sterf(const struct ts_lapack_call *call)
{
    enum argument { N = 1, D, E };
    const int64_t n = ts_integer(call, N);
    return n < 0 ? ts_return(call, N)
                 : serve(call, 'n', n, ts_reals(call, D), ts_reals(call, E), &(struct ts_z){0});
}

enum ts_outcome ts_steqr(const struct ts_lapack_call *call)
{
    const struct ts_compz a = ts_read_compz(call);
    return a.bad ? ts_return(call, a.bad)
                 : serve(call, a.job, a.n, a.d, a.e,
                         &(struct ts_z){a.z, ts_entry_parts(call), ts_entry_parts(call) * a.ldz});
}
