/* The leaf of a pencil: with W B W^T = I, its vectors are W^T times those of C = W A W^T. */
#ifndef TS_STRUCTURES_PENCIL_LEAF_H
#define TS_STRUCTURES_PENCIL_LEAF_H

#include "structures/mass.h"

/* `band` is the scaled A. Returns false if it does not converge. */
bool ts_solve_pencil_leaf(const struct ts_factoring *f, const struct ts_band *band,
                          const struct ts_node *node, struct ts_leaf *l);

#endif
