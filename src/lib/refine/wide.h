/* Complex numbers of unlimited range, for recurrences that grow or decay over thousands of rows.
 * The exponent moves in large steps, so that neighbours mostly share it. */
#ifndef TS_REFINE_WIDE_H
#define TS_REFINE_WIDE_H

#include "base/util.h"

#include <complex.h>

enum { TS_WIDE_BITS = 256 };
#define TS_WIDE_STEP 0x1p256

/* mantissa * TS_WIDE_STEP^level. The mantissa's size is from 2^-128 to 2^128, or else it is 0, and
 * the level is below that of any other number. */
struct ts_wide {
    double complex mantissa;
    int64_t level;
};

/* The mantissa must be finite. */
static inline struct ts_wide ts_wide(double complex mantissa, int64_t level)
{
    double size = fabs(creal(mantissa)) + fabs(cimag(mantissa));
    if (size == 0)
        return (struct ts_wide){0, INT64_MIN / 4};
    for (; size < 0x1p-128; level--) {
        size *= TS_WIDE_STEP;
        mantissa *= TS_WIDE_STEP;
    }
    for (; size > 0x1p128; level++) {
        size /= TS_WIDE_STEP;
        mantissa /= TS_WIDE_STEP;
    }
    return (struct ts_wide){mantissa, level};
}

/* x * 2^exponent */
static inline struct ts_wide ts_wide_power(double x, int exponent)
{
    return ts_wide(ldexp(x, exponent % TS_WIDE_BITS), exponent / TS_WIDE_BITS);
}

/* The mantissa that x has at a level which is not below its own. It is 0 from about 2^-900 down. */
static inline double complex ts_wide_at(struct ts_wide x, int64_t level)
{
    static const double factors[] = {1, 0x1p-256, 0x1p-512, 0x1p-768, 0};
    return x.mantissa * factors[ts_min(level - x.level, 4)];
}

/* b must be real. */
static inline struct ts_wide ts_wide_times(struct ts_wide a, struct ts_wide b)
{
    return ts_wide(a.mantissa * creal(b.mantissa), a.level + b.level);
}

static inline struct ts_wide ts_wide_plus(struct ts_wide a, struct ts_wide b)
{
    if (a.level == b.level)
        return ts_wide(a.mantissa + b.mantissa, a.level);
    const int64_t level = ts_max(a.level, b.level);
    return ts_wide(ts_wide_at(a, level) + ts_wide_at(b, level), level);
}

#endif
