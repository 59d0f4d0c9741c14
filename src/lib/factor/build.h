/* The DC tree of a matrix, by Cuppen's method as in section 2 of Li, Liao, Liu and Jiang (2015). */
#ifndef TS_FACTOR_BUILD_H
#define TS_FACTOR_BUILD_H

#include "factor/factoring.h"

/* After ts_factoring_create: creates the factorization, as the structure says. */
tristar_status ts_factoring_start(struct ts_factoring *factoring, const struct ts_problem *problem);

/* Builds the tree, and tears the matrix. No leaf, and no tear of a tridiagonal matrix, brings an
 * error much above the scale of a row into it. `closing` is NULL, or one more merge above the top.
 * Even after a failure, the caller destroys the factorization. */
tristar_status ts_build_tree(struct ts_factoring *factoring, const struct ts_node *closing);

/* With `defers`, that leaves subtrees of up to so many rows to whoever factors them, where they are
 * built in parallel and stay in cache. */
enum { TS_DEFERRED_ROWS = 256 };

/* Builds those under a node. */
tristar_status ts_build_deferred(const struct ts_factoring *factoring, int64_t top);

#endif
