/* What the routines for bands share. All begin with JOBZ, and have UPLO, N and a width in a row. */
#ifndef TS_LAPACK_BAND_H
#define TS_LAPACK_BAND_H

#include "base/matrix.h"
#include "lapack/call.h"

/* `width` and `array` are arguments, and the array's leading dimension follows it. */
tristar_matrix ts_read_band(const struct ts_lapack_call *call, int width, int array);

/* The first bad one of JOBZ, any RANGE, UPLO, N and the width that follows them, or 0. */
int ts_bad_band_argument(const struct ts_lapack_call *call);

/* The place in the array, in doubles, of A(j + k, j) or its mirror image. */
int64_t ts_band_place(const tristar_matrix *a, int64_t j, int64_t k);

/* Without its outer diagonals of zeros. */
struct ts_band ts_trimmed_band(const tristar_matrix *a);

/* Whether LAPACK's reduction of a trimmed band is faster than Tristar, and accurate enough. */
bool ts_lapack_suits(const struct ts_band *band, bool vectors);

struct ts_workspace ts_band_workspace(const struct ts_lapack_call *call, bool vectors);

/* All eigenvalues, and unless `z` is 0 the vectors in that argument, whose leading dimension
 * follows it. */
tristar_status ts_solve_band(const struct ts_lapack_call *call, const tristar_matrix *a, double *w,
                             int z);

/* LAPACK leaves a similar tridiagonal matrix in the array of a band. Here that is diag(w). */
void ts_leave_diagonal(const tristar_matrix *a, double *ab, const double *w);

#endif
