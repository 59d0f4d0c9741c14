/* dbdsdc. */
#include "base/error.h"
#include "base/matrix.h"
#include "lapack/routines.h"
#include "runtime/floats.h"

#include <float.h>
#include <math.h>

enum argument { UPLO = 1, COMPQ, N, D, E, U, LDU, VT, LDVT, Q, IQ, WORK };

/* LAPACK's iterations drop an entry this far below its neighbours. */
static const double negligible = 100 * DBL_EPSILON;

/* Accuracy in norm costs a singular value two digits at this fraction of the norm. */
static const double tiny = 1e-2;

static int bad_argument(const struct ts_lapack_call *call, char job, int64_t n)
{
    const char triangle = ts_letter(call, UPLO);
    const int64_t least = job == 'i' && n > 1 ? n : 1;
    return triangle != 'u' && triangle != 'l'       ? UPLO
           : job != 'n' && job != 'p' && job != 'i' ? COMPQ
           : n < 0                                  ? N
           : ts_integer(call, LDU) < least          ? LDU
           : ts_integer(call, LDVT) < least         ? LDVT
                                                    : 0;
}

/* The order of the unreduced block that a row lies in, on average. */
static double mean_order(const struct ts_tridiagonal *b)
{
    double sum = 0;
    for (int64_t first = 0, end = 1; end <= b->n; end++)
        if (end == b->n ||
            fabs(b->e[end - 1]) <= negligible * ts_smaller(fabs(b->d[end - 1]), fabs(b->d[end]))) {
            sum += (double)(end - first) * (double)(end - first);
            first = end;
        }
    return sum / (double)b->n;
}

/* Demmel and Kahan's recurrence gives a block's least singular value within a factor of the square
 * root of its order. */
static double least_value(const struct ts_tridiagonal *b, struct ts_range block)
{
    double bound = fabs(b->d[block.first]);
    double least = bound;
    for (int64_t i = block.first + 1; i < block.end && least > 0; i++) {
        bound = fabs(b->d[i]) * (bound / (bound + fabs(b->e[i - 1])));
        least = ts_smaller(least, bound);
    }
    return least;
}

static double largest_entry(const struct ts_tridiagonal *b, struct ts_range block)
{
    double norm = fabs(b->d[block.first]);
    for (int64_t i = block.first + 1; i < block.end; i++)
        norm = ts_larger(norm, ts_larger(fabs(b->d[i]), fabs(b->e[i - 1])));
    return norm;
}

/* LAPACK splits B at entries that are negligible in norm, and gives the small blocks to QR. That
 * matters for one that is more than rounding noise, and has a tiny singular value. */
static bool needs_qr(const struct ts_tridiagonal *b, double norm)
{
    for (int64_t first = 0, end = 1; end <= b->n; end++)
        if (end == b->n || fabs(b->e[end - 1]) <= DBL_EPSILON / 2 * norm) {
            const struct ts_range block = {first, end};
            if (end - first <= TS_QR_ORDER && largest_entry(b, block) > negligible * norm &&
                least_value(b, block) < tiny * norm)
                return true;
            first = end;
        }
    return false;
}

/* Before it splits B, LAPACK raises every diagonal entry to the rounding error of the norm. That,
 * or a split beside a value that is not far above it, leaves the value no digit. */
static bool is_spoilt_by_splitting(const struct ts_tridiagonal *b, double norm)
{
    const double floor = DBL_EPSILON / 2 * norm;
    bool changed = fabs(b->d[0]) < floor;
    for (int64_t i = 1; i < b->n; i++)
        changed |= fabs(b->d[i]) < floor || (b->e[i - 1] != 0 && fabs(b->e[i - 1]) <= floor);
    return changed && least_value(b, (struct ts_range){0, b->n}) < tiny * tiny * norm;
}

enum route { LAPACK, TRISTAR, TRISTAR_TWICE };

static enum route route_of(const struct ts_lapack_call *call, const struct ts_tridiagonal *b,
                           bool vectors)
{
    TS_HOLD_FLOATS;
    if (!ts_can_pass_on(call))
        return TRISTAR;
    if (!vectors)
        return mean_order(b) < TS_BEATS_DQDS ? LAPACK : TRISTAR;
    const double norm = largest_entry(b, (struct ts_range){0, b->n});
    if (mean_order(b) > TS_QR_ORDER && !needs_qr(b, norm))
        return TRISTAR;
    return b->n > TS_QR_ORDER && is_spoilt_by_splitting(b, norm) ? TRISTAR_TWICE : LAPACK;
}

static tristar_status solve(const struct ts_lapack_call *call, const struct ts_tridiagonal *b,
                            bool vectors, double *s)
{
    tristar_context *context = NULL;
    TS_TRY(ts_library_context("relative_values", "1", &context));
    const tristar_status status = ts_tristar.svd(
        context, ts_letter(call, UPLO) == 'u' ? TRISTAR_UPPER : TRISTAR_LOWER, b->n, b->d, b->e, s,
        TRISTAR_COL_MAJOR, vectors ? ts_reals(call, U) : NULL, ts_integer(call, LDU),
        vectors ? ts_reals(call, VT) : NULL, ts_integer(call, LDVT));
    ts_tristar.context_destroy(context);
    return status;
}

/* The tiny values come from a call without vectors, and so have relative accuracy. */
static tristar_status solve_twice(const struct ts_lapack_call *call, const struct ts_tridiagonal *b)
{
    TS_HOLD_FLOATS;
    double *s = ts_reals(call, D);
    double *alone = ts_reals(call, WORK);
    TS_TRY(solve(call, b, false, alone));
    TS_TRY(solve(call, b, true, s));
    for (int64_t j = 1; j < b->n; j++)
        s[j] = ts_smaller(alone[j] < tiny * s[0] ? alone[j] : s[j], s[j - 1]);
    return TRISTAR_OK;
}

enum ts_outcome ts_bdsdc(const struct ts_lapack_call *call)
{
    const char job = ts_letter(call, COMPQ);
    const struct ts_tridiagonal b = {ts_integer(call, N), ts_reals(call, D), ts_reals(call, E)};
    const int bad = bad_argument(call, job, b.n);
    if (bad || b.n == 0)
        return ts_return(call, bad);
    if (job == 'p')
        return ts_has_lapack(call) ? TS_PASS_ON : ts_return(call, COMPQ);
    const enum route route = route_of(call, &b, job == 'i');
    if (route == LAPACK)
        return TS_PASS_ON;
    return ts_finish(call, b.n,
                     route == TRISTAR_TWICE ? solve_twice(call, &b)
                                            : solve(call, &b, job == 'i', ts_reals(call, D)),
                     1, true);
}
