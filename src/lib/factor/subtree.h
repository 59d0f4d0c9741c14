/* The lowest levels of the DC tree: leaves, and merges too small for tasks of their own. */
#ifndef TS_SUBTREE_H
#define TS_SUBTREE_H

#include "factor/factoring.h"

/* Factors a whole subtree on the calling thread. Records go to `arena`. */
tristar_status ts_factor_subtree(const struct ts_factoring *factoring, int64_t top,
                                 struct ts_arena *arena);

#endif
