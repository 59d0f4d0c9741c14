/* The leaf of a pencil: with W B W^H = I, its vectors are W^H times those of C = W A W^H. */
#ifndef TS_STRUCTURES_PENCIL_LEAF_H
#define TS_STRUCTURES_PENCIL_LEAF_H

#include "structures/mass.h"

/* `band` is the scaled A. Returns false if it does not converge. */
bool ts_solve_pencil_leaf(const struct ts_factoring *f, const struct ts_band *band,
                          const struct ts_node *node, struct ts_leaf *l)
    TS_PER_SCALAR(ts_solve_pencil_leaf);

#endif
