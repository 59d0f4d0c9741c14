/* The reduction of a band to tridiagonal form by Householder reflections, which chase a bulge down
 * the band for each column.
 *
 * LAPACK's dsytrd_sb2st does the same, but each of its small products wakes OpenBLAS's threads. */
#ifndef TS_CALL_BULGES_H
#define TS_CALL_BULGES_H

#include "base/scalar.h"

/* `a` is in lower band storage, with 2 * width entries to a column, of which those beyond the band
 * are 0. It ends tridiagonal. `work` has 2 * width entries. */
void ts_chase_bulges(int64_t n, int64_t width, double *a, double *work)
    TS_PER_SCALAR(ts_chase_bulges);
void ts_chase_bulges_complex(int64_t n, int64_t width, double *a, double *work);

#endif
