/* What dsbevd and dsbgvd share. Both begin with JOBZ, UPLO and N. */
#ifndef TS_LAPACK_BAND_H
#define TS_LAPACK_BAND_H

#include "base/matrix.h"
#include "lapack/call.h"

/* `width` and `array` are arguments, and the array's leading dimension follows it. */
tristar_matrix ts_read_band(const struct ts_lapack_call *call, int width, int array);

/* The first bad one of JOBZ, UPLO, N and the width that follows them, or 0. */
int ts_bad_band_argument(const struct ts_lapack_call *call);

/* The place in the array of A(j + k, j). */
static inline int64_t ts_band_place(const tristar_matrix *a, int64_t j, int64_t k)
{
    return a->structure == TRISTAR_LOWER_BAND ? k + j * a->ldab : a->kd - k + (j + k) * a->ldab;
}

/* Without its outer diagonals of zeros. */
struct ts_band ts_trimmed_band(const tristar_matrix *a);

struct ts_workspace ts_band_workspace(int64_t order, bool vectors);

/* `w` is the argument W, which Z and LDZ follow. */
tristar_status ts_solve_band(const struct ts_lapack_call *call, const tristar_matrix *a, int w,
                             bool vectors);

#endif
