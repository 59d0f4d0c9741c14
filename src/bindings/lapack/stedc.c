/* dstedc. */
#include "base/error.h"
#include "lapack/routines.h"
#include "lapack/survey.h"

#include <limits.h>
#include <math.h>

enum argument { N = 2, LDZ = 6 };

static struct ts_workspace workspace_for(char job, int64_t order)
{
    const double n = (double)order;
    if (job == 'n' || order <= 1)
        return (struct ts_workspace){1, 1, 0};
    if (order <= TS_QR_ORDER)
        return (struct ts_workspace){2 * (n - 1), 1, 0};
    const int levels = 64 - __builtin_clzll((uint64_t)order - 1);
    return job == 'i' ? (struct ts_workspace){1 + 4 * n + n * n, 3 + 5 * n, 0}
                      : (struct ts_workspace){1 + 3 * n + 2 * n * levels + 4 * n * n,
                                              6 + 6 * n + 5 * n * levels, 0};
}

/* LAPACK may return a NaN as an eigenvalue. Here it is a failure, at any order. */
static bool is_finite(const struct ts_tridiagonal *t)
{
    bool finite = true;
    for (int64_t i = 0; i < t->n; i++)
        finite &= isfinite(t->d[i]) && (i == 0 || isfinite(t->e[i - 1]));
    return finite;
}

static tristar_status solve(const struct ts_compz *a)
{
    TS_TRY(ts_library_load());
    const int info =
        ts_tristar.dstedc(TRISTAR_COL_MAJOR, a->job, (int)a->n, a->d, a->e, a->z, (int)a->ldz);
    enum { WORK_MEMORY_ERROR = -1010 };
    return info == WORK_MEMORY_ERROR ? TRISTAR_ERROR_MEMORY
           : info < 0                ? TRISTAR_ERROR_NOT_FINITE
                                     : (tristar_status)info;
}

enum ts_outcome ts_stedc(const struct ts_lapack_call *call)
{
    const struct ts_compz a = ts_read_compz(call);
    if (a.bad)
        return ts_return(call, a.bad);
    const struct ts_workspace sizes = workspace_for(a.job, a.n);
    if (ts_ends_at_workspace(call, sizes))
        return TS_DONE;
    const struct ts_tridiagonal t = {a.n, a.d, a.e};
    if (a.n > INT_MAX || a.ldz > INT_MAX)
        return ts_can_pass_on(call) ? TS_PASS_ON : ts_return(call, a.n > INT_MAX ? N : LDZ);
    const bool passable = ts_workspace_fits(call, sizes) && is_finite(&t);
    if (passable &&
        (a.job == 'n' ? ts_leave_to_lapack(call, &t, TS_QR_VALUES, TS_BEATS_STERF)
                      : ts_leave_to_lapack(call, &t, TS_DIVIDE_AND_CONQUER, TS_BEATS_STEDC)))
        return TS_PASS_ON;
    /* A positive INFO names the rows that failed, as first * (n + 1) + last: here, all of them. */
    return ts_finish(call, a.n, solve(&a), 2 * a.n + 1, passable);
}
