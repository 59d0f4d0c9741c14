/* The caller's matrix, in the range that the solver assumes. */
#ifndef TS_SCALE_H
#define TS_SCALE_H

#include "tree/factorization.h"

/* Splits at negligible off-diagonals, and scales each block by a power of two. It shifts a large
 * one whose diagonal is nearly constant. Both are exact. */
void ts_scale_tridiagonal(const double *d, const double *e, struct ts_scaled_matrix *matrix);

/* Likewise for diag(d) + rho z z^T, negated if rho < 0. Returns the scaled rho. */
double ts_scale_rank_one(const double *d, const double *z, double rho,
                         struct ts_scaled_matrix *matrix);

#endif
