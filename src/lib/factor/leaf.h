/* The leaves of the DC tree. */
#ifndef TS_FACTOR_LEAF_H
#define TS_FACTOR_LEAF_H

#include "factor/factoring.h"

/* Its vectors go to `arena`, if records are kept. */
tristar_status ts_solve_leaf(const struct ts_factoring *factoring, struct ts_node *leaf,
                             struct ts_arena *arena);

#endif
