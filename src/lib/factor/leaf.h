/* The leaves of the DC tree. */
#ifndef TS_FACTOR_LEAF_H
#define TS_FACTOR_LEAF_H

#include "factor/factoring.h"

/* A leaf in units of its least scale. The vectors are the rows of the plane q[0], which starts
 * as the identity. Where real vectors are not all, a second plane has U or the imaginary parts. */
struct ts_leaf {
    _Alignas(TS_CACHE_LINE) double q[2][TS_LEAF_ORDER][TS_LEAF_ORDER];
    int64_t size;
    double inverse_unit;
    double *values;
    double e[TS_LEAF_ORDER];
};

/* Its vectors go to `arena`, if records are kept. */
tristar_status ts_solve_leaf(const struct ts_factoring *factoring, struct ts_node *leaf,
                             struct ts_arena *arena);

#endif
