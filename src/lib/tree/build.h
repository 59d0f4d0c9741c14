/* The DC tree of a matrix. */
#ifndef TS_TREE_BUILD_H
#define TS_TREE_BUILD_H

#include "tree/factorization.h"
#include "tree/scaled.h"

/* Builds the tree, and tears the matrix. No leaf, and no tear of a tridiagonal matrix, brings an
 * error much above the scale of a row into it. Even after a failure, the caller destroys the
 * factorization. */
tristar_status ts_build_tree(tristar_factorization **factorization,
                             struct ts_scaled_matrix *matrix);

#endif
