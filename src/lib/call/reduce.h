/* The reduction of a band or a pencil to tridiagonal form, as the similarity before a solve. */
#ifndef TS_CALL_REDUCE_H
#define TS_CALL_REDUCE_H

#include "base/lapack.h"
#include "call/jobs.h"
#include "plan/time.h"

struct ts_band_reduction {
    ts_lapack_int n, width, lwork;
    enum ts_route route;
    bool is_complex;
    int conjugate; /* -1 if the matrix is loaded as its conjugate, and else 1 */
    int exponent;
    double *a, *d, *e, *tau, *work;
    double *p;     /* dsbtrd's transformation */
    double *lower; /* a pencil's B = L L^H, by which A becomes L^-1 A L^-H */
    const double *row_factor;
    struct ts_pairs
        pairs; /* those of T, with the diagonals d and e, that stand for the wanted ones */
    struct ts_block storage;
};

/* `r` starts zeroed. Whatever follows, free it. */
tristar_status ts_reduce(struct ts_band_reduction *r, const struct ts_problem *problem,
                         const struct ts_pairs *s, enum ts_route route);
void ts_reduction_free(struct ts_band_reduction *r);

/* Once T's pairs are found. */
tristar_status ts_transform_back(const struct ts_band_reduction *r, const struct ts_pairs *s);

#endif
