/* Panel products of any size, with a Cauchy-like part that is recomputed as it is used. */
#ifndef TS_MULTIPLY_H
#define TS_MULTIPLY_H

#include "kernels/kernels.h"

/* out[j] = start[j] + sum_i in[i] * sign * w_i w_j / (source_i - target_j)
 *                   + sum_k stored_in[k] * stored[k * stored_ld + j]
 * Either sum may be empty, and `start` may be NULL or `out`. A NULL input column stands for zeros
 * and costs nothing. */
struct ts_multiplication {
    int64_t top, height; /* the rows, from one multiple of TS_ROW_GROUP to another */
    int64_t width;
    struct ts_points sources, targets;
    double sign;
    double *const *in;
    int64_t stored_count, stored_ld;
    double *const *stored_in;
    const double *stored;
    double *const *start;
    double *const *out;
    struct ts_prefetches *prefetches; /* may be NULL */
};

/* Returns the multiply-adds done per row. */
int64_t ts_multiply(const struct ts_kernels *kernels, const struct ts_multiplication *m);

/* For a stored matrix alone, whose imaginary parts are laid out like it, or are NULL. With them the
 * columns hold complex numbers. */
int64_t ts_multiply_parts(const struct ts_kernels *kernels, struct ts_multiplication m,
                          const double *imaginary);

#endif
