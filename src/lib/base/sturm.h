/* Sturm counts in extended precision, whose range lets each block keep its own scale. LAPACK's
 * dlaebz counts in double precision, on the squares of e. */
#ifndef TS_BASE_STURM_H
#define TS_BASE_STURM_H

#include "base/matrix.h"

#include <float.h>

/* The eigenvalues below each of two numbers, which may be infinite; if `closed`, with those that
 * equal them. */
static inline void ts_sturm_counts(const struct ts_tridiagonal *t, const double x[2], bool closed,
                                   int64_t counts[2])
{
    const long double tie = closed ? -LDBL_MIN : LDBL_MIN;
    long double low = 1;
    long double high = 1;
    counts[0] = counts[1] = 0;
    /* The x87 unit is slow on infinities. */
    const long double finite[] = {isinf(x[0]) ? 0 : x[0], isinf(x[1]) ? 0 : x[1]};
    for (int64_t i = 0; i < t->n; i++) {
        const long double e = i > 0 ? t->e[i - 1] : 0;
        low = (t->d[i] - finite[0]) - e * (e / low);
        high = (t->d[i] - finite[1]) - e * (e / high);
        low = low != 0 ? low : tie;
        high = high != 0 ? high : tie;
        counts[0] += low < 0;
        counts[1] += high < 0;
    }
    for (int k = 0; k < 2; k++)
        counts[k] = !isinf(x[k]) ? counts[k] : x[k] > 0 ? t->n : 0;
    counts[1] = ts_max(counts[0], counts[1]);
}

#endif
