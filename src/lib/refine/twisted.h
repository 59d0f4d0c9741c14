/* The twisted factorization of T - x: pivots from both ends, which meet at the row where an
 * eigenvector near x is largest. Its entries follow by products alone, so even tiny ones are right.
 *
 * LAPACK's dlar1v needs an LDL^T factorization in place of T. */
#ifndef TS_REFINE_TWISTED_H
#define TS_REFINE_TWISTED_H

#include "base/matrix.h"

#include <float.h>

#include <math.h>

/* Keeps a pivot from zero, by less than the rounding error in d - x. `e` is what it will divide:
 * its share only prevents overflow, and is below the rounding error of the least scale. */
static inline double ts_guarded(double pivot, double d, double x, double e)
{
    const double least = 0x1p-54 * (fabs(d) + fabs(x)) + 0x1p-400 * fabs(e);
    return __builtin_expect(fabs(pivot) > least, 1) ? pivot : copysign(least + DBL_TRUE_MIN, pivot);
}

/* The off-diagonal after a row over that row's pivot, given the same for the row before. */
static inline double ts_multiplier(double d, double x, double before, double multiplier,
                                   double after)
{
    return after / ts_guarded((d - x) - before * multiplier, d, x, after);
}

/* A decaying vector would stay on the least subnormal number, where arithmetic is slow. */
static inline double ts_flushed(double entry)
{
    return __builtin_expect(fabs(entry) < 0x1p-1000, 0) ? 0 : entry;
}

struct ts_twisted {
    const struct ts_tridiagonal *t;
    double *down, *up; /* n multipliers each, from the first row and from the last */
    int64_t twist;
    double pivot; /* at the twist */
};

/* The first three members are the caller's to set. */
void ts_twisted_factor(struct ts_twisted *f, double x);

/* The vector z with 1 at the twist, where alone (T - x) z is not 0. It may overwrite `down`. */
void ts_twisted_vector(const struct ts_twisted *f, double *z);

/* b <- pivot (T - x)^-1 b. No off-diagonal may be 0. */
void ts_twisted_solve(const struct ts_twisted *f, double *b);

/* The sum of squares, nearly as accurate as pairwise. */
double ts_square_norm(int64_t n, const double *x);

#endif
