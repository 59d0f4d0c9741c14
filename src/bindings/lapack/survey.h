/* What one pass over a matrix tells about who should solve it. */
#ifndef TS_LAPACK_SURVEY_H
#define TS_LAPACK_SURVEY_H

#include "base/matrix.h"
#include "lapack/call.h"

/* LAPACK's method. QR and MRRR may get small eigenvalues right where Tristar does not. */
enum ts_lapack_method { TS_QR_VALUES, TS_QR, TS_MRRR, TS_DIVIDE_AND_CONQUER };

/* Whether the call can go to LAPACK and should: because that may be more accurate, or because the
 * unreduced blocks are as a rule below `least_order`. A graded block that LAPACK might get wrong
 * stays with Tristar. */
bool ts_leave_to_lapack(const struct ts_lapack_call *call, const struct ts_tridiagonal *t,
                        enum ts_lapack_method method, int64_t least_order);

/* Whether T passes dstemr's test of scaled diagonal dominance, and Tristar's eigenvalues have the
 * relative accuracy that follows from it. */
bool ts_is_relatively_accurate(const struct ts_tridiagonal *t);

#endif
