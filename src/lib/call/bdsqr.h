/* The SVD by LAPACK's dqds or QR iteration. They take O(n^2) time for the values alone, but give
 * each of them relative accuracy. */
#ifndef TS_CALL_BDSQR_H
#define TS_CALL_BDSQR_H

#include "call/jobs.h"
#include "call/stages.h"

struct ts_bdsqr {
    struct ts_bidiagonal b;
    struct ts_triplets wanted;
    bool no_squares;  /* QR even without vectors, since dqds would underflow */
    double *residual; /* if not NULL, receives the largest of all triplets, over the norm */
};

/* Runs the call, as one task. */
tristar_status ts_run_bdsqr(struct ts_call *call, const struct ts_bdsqr *problem);

#endif
