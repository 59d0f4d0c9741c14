/* The caller's matrix, in the range that the solver assumes. */
#ifndef TS_SCALE_H
#define TS_SCALE_H

#include "tree/factorization.h"

/* Beside a norm of about 1, smaller scales count as this. */
#define TS_LEAST_SCALE 0x1p-660

double ts_largest_magnitude(int64_t count, const double *array);

/* to = sign * from * 2^-exponent */
void ts_scale(int64_t count, const double *from, double sign, int exponent, double *to);

/* The middle of a diagonal that lies within a factor of two, where subtracting it is exact, or else
 * 0. `spread` is half its range. */
double ts_exact_shift(int64_t n, const double *d, double *spread);

/* The scale of each row: about the least numbers, from `least` on, for which |d_i| <= scale_i and
 * e_i^2 <= scale_i scale_{i+1}. The solver's backward errors are relative to them. */
void ts_row_scales(int64_t n, const double *d, const double *e, double least, double *scale);

/* Splits at negligible off-diagonals, and scales each block by a power of two. It shifts a large
 * one whose diagonal is nearly constant. Both are exact. */
void ts_scale_tridiagonal(const double *d, const double *e, struct ts_scaled_matrix *matrix);

/* Likewise for diag(d) + rho z z^T, negated if rho < 0. Returns the scaled rho. */
double ts_scale_rank_one(const double *d, const double *z, double rho,
                         struct ts_scaled_matrix *matrix);

#endif
