/* dstedc. */
#include "base/error.h"
#include "lapack/routines.h"
#include "lapack/survey.h"

#include <limits.h>
#include <math.h>

enum argument { COMPZ = 1, N, D, E, Z, LDZ, WORK, LWORK, IWORK, LIWORK };

/* Up to this order LAPACK uses QR, and less workspace. */
enum { SMALL_ORDER = 25 };

/* The order of blocks from which Tristar is the faster, with vectors. */
enum { LEAST_ORDER = 32 };

struct workspace {
    double doubles, integers;
};

/* Tristar touches none of it. It asks for LAPACK's sizes so that a caller may rely on either. */
static struct workspace workspace_for(char job, int64_t order)
{
    const double n = (double)order;
    if (job == 'n' || order <= 1)
        return (struct workspace){1, 1};
    if (order <= SMALL_ORDER)
        return (struct workspace){2 * (n - 1), 1};
    const int levels = 64 - __builtin_clzll((uint64_t)order - 1);
    return job == 'i' ? (struct workspace){1 + 4 * n + n * n, 3 + 5 * n}
                      : (struct workspace){1 + 3 * n + 2 * n * levels + 4 * n * n,
                                           6 + 6 * n + 5 * n * levels};
}

/* LAPACK may return a NaN as an eigenvalue. Here it is a failure, at any order. */
static bool is_finite(const struct ts_tridiagonal *t)
{
    bool finite = true;
    for (int64_t i = 0; i < t->n; i++)
        finite &= isfinite(t->d[i]) && (i == 0 || isfinite(t->e[i - 1]));
    return finite;
}

static tristar_status solve(const struct ts_lapack_call *call, char job, int n, int ldz)
{
    TS_TRY(ts_library_load());
    const int info = ts_tristar.dstedc(TRISTAR_COL_MAJOR, job, n, ts_reals(call, D),
                                       ts_reals(call, E), ts_reals(call, Z), ldz);
    enum { WORK_MEMORY_ERROR = -1010 };
    return info == WORK_MEMORY_ERROR ? TRISTAR_ERROR_MEMORY
           : info < 0                ? TRISTAR_ERROR_NOT_FINITE
                                     : (tristar_status)info;
}

enum ts_outcome ts_stedc(const struct ts_lapack_call *call)
{
    const char job = ts_letter(call, COMPZ);
    const int64_t n = ts_integer(call, N);
    const int64_t ldz = ts_integer(call, LDZ);
    const int bad = ts_bad_of_compz(job, n, ldz);
    if (bad)
        return ts_return(call, bad);

    /* A size that no integer holds becomes 1, with which LAPACK cannot take the call. */
    const double most = call->symbol->wide ? 0x1p62 : INT_MAX;
    const struct workspace full = workspace_for(job, n);
    const bool fits = full.doubles <= most && full.integers <= most;
    const int64_t doubles = full.doubles <= most ? (int64_t)full.doubles : 1;
    const int64_t integers = full.integers <= most ? (int64_t)full.integers : 1;
    ts_reals(call, WORK)[0] = (double)doubles;
    ts_set_integer(call, IWORK, 0, integers);
    if (ts_integer(call, LWORK) == -1 || ts_integer(call, LIWORK) == -1)
        return ts_return(call, 0);
    if (ts_integer(call, LWORK) < doubles)
        return ts_return(call, LWORK);
    if (ts_integer(call, LIWORK) < integers)
        return ts_return(call, LIWORK);

    const struct ts_tridiagonal t = {n, ts_reals(call, D), ts_reals(call, E)};
    if (n > INT_MAX || ldz > INT_MAX)
        return ts_can_pass_on(call) ? TS_PASS_ON : ts_return(call, n > INT_MAX ? N : LDZ);
    const bool passable = fits && is_finite(&t);
    if (passable && (job == 'n' ? ts_leave_to_lapack(call, &t, TS_QR_VALUES, TS_LEAST_FOR_VALUES)
                                : ts_leave_to_lapack(call, &t, TS_DIVIDE_AND_CONQUER, LEAST_ORDER)))
        return TS_PASS_ON;
    /* A positive INFO names the rows that failed, as first * (n + 1) + last: here, all of them. */
    return ts_finish(call, n, solve(call, job, (int)n, (int)ldz), 2 * n + 1, passable);
}
