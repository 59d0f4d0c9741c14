/* dbdsdc. */
#include "base/error.h"
#include "base/matrix.h"
#include "lapack/routines.h"
#include "runtime/floats.h"

#include <float.h>
#include <math.h>

enum argument { UPLO = 1, COMPQ, N, D, E, U, LDU, VT, LDVT };

/* Up to this order LAPACK's vectors come from QR, which has relative accuracy. Beyond it Tristar is
 * the faster. */
enum { SMALL_ORDER = 25 };

/* The order of blocks from which Tristar is faster than dqds. */
enum { LEAST_FOR_VALUES = 80 };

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

/* Whether a block is more than rounding noise, and has a tiny singular value. Demmel and Kahan's
 * recurrence gives the least one within a factor of the square root of the order. */
static bool has_tiny_value(const struct ts_tridiagonal *b, struct ts_range block, double norm)
{
    double bound = fabs(b->d[block.first]);
    double least = bound;
    double largest = bound;
    for (int64_t i = block.first + 1; i < block.end; i++) {
        const double link = fabs(b->e[i - 1]);
        bound = fabs(b->d[i]) * (bound / (bound + link));
        least = ts_smaller(least, bound);
        largest = ts_larger(largest, ts_larger(fabs(b->d[i]), link));
    }
    return largest > negligible * norm && least < tiny * norm;
}

/* LAPACK splits B at entries that are negligible in norm, and gives the small blocks to QR. */
static bool needs_qr(const struct ts_tridiagonal *b)
{
    double norm = fabs(b->d[0]);
    for (int64_t i = 1; i < b->n; i++)
        norm = ts_larger(norm, ts_larger(fabs(b->d[i]), fabs(b->e[i - 1])));
    for (int64_t first = 0, end = 1; end <= b->n; end++)
        if (end == b->n || fabs(b->e[end - 1]) <= DBL_EPSILON / 2 * norm) {
            if (end - first <= SMALL_ORDER &&
                has_tiny_value(b, (struct ts_range){first, end}, norm))
                return true;
            first = end;
        }
    return false;
}

static bool is_better_in_lapack(const struct ts_tridiagonal *b, bool vectors)
{
    TS_HOLD_FLOATS;
    return vectors ? mean_order(b) <= SMALL_ORDER || needs_qr(b) : mean_order(b) < LEAST_FOR_VALUES;
}

static tristar_status solve(const struct ts_lapack_call *call, const struct ts_tridiagonal *b,
                            bool vectors)
{
    tristar_context *context = NULL;
    TS_TRY(ts_library_context("relative_values", "1", &context));
    const tristar_status status = ts_tristar.svd(
        context, ts_letter(call, UPLO) == 'u' ? TRISTAR_UPPER : TRISTAR_LOWER, b->n, b->d, b->e,
        ts_reals(call, D), TRISTAR_COL_MAJOR, vectors ? ts_reals(call, U) : NULL,
        ts_integer(call, LDU), vectors ? ts_reals(call, VT) : NULL, ts_integer(call, LDVT));
    ts_tristar.context_destroy(context);
    return status;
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
    if (ts_can_pass_on(call) && is_better_in_lapack(&b, job == 'i'))
        return TS_PASS_ON;
    return ts_finish(call, b.n, solve(call, &b, job == 'i'), 1, true);
}
