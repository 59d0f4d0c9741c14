/* What the QR iterations of the leaves share. */
#ifndef TS_KERNELS_LEAF_H
#define TS_KERNELS_LEAF_H

#include "kernels/variant.h"

enum { TS_SWEEPS_PER_VALUE = 40 };

/* Columns j and k of q become c q_j + s q_k and c q_k - s q_j. */
INLINE void ts_accumulate(double *q, int64_t j, int64_t k, double c, double s)
{
    double *x = q + j * TS_LEAF_ORDER;
    double *y = q + k * TS_LEAF_ORDER;
    UNROLL
    for (int64_t i = 0; i < TS_LEAF_ORDER; i += LANES) {
        const vec a = v_load(x + i);
        const vec b = v_load(y + i);
        v_store(x + i, v_fma(v_all(c), a, s * b));
        v_store(y + i, v_fma(v_all(c), b, -s * a));
    }
}

#endif
