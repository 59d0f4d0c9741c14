/* Gauss weights, from the first row of Q. */
#ifndef TS_REFINE_WEIGHTS_H
#define TS_REFINE_WEIGHTS_H

#include "base/matrix.h"
#include "tristar.h"

struct ts_weights {
    struct ts_tridiagonal t;
    double mass;
    double least_scale; /* of the rows: no node is surer than its rounding error */
    const double *nodes;
    double *row; /* the first of Q, which the weights replace */
};

/* Takes a struct ts_weights. Disjoint ranges of nodes may be weighed at once. */
tristar_status ts_weigh(void *weights, struct ts_range range);

#endif
