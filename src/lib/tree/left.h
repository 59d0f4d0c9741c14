/* The left singular vectors of a bidiagonal matrix, in factored form.
 *
 * A node has the columns [first, end) of B. Unless it ends a block it lacks row end - 1, which a
 * merge above it puts back, and so it has a null vector. A merge's matrix is then a row z above
 * diag(0, d). With the squares of d as poles, V's record is that of a rank-one problem, and U's
 * follows from it: entry (i, j) is d_i / sigma_j times V's, under a first row of its own. */
#ifndef TS_TREE_LEFT_H
#define TS_TREE_LEFT_H

#include "tree/factorization.h"
#include "tree/scaled.h"

static inline bool ts_has_null_vector(const struct ts_scaled_matrix *m, const struct ts_node *node)
{
    return m->e[node->end - 1] != 0;
}

/* From the finished factorization of V, which must outlive it. Even after a failure, the caller
 * destroys it. */
tristar_status ts_left_factorization(tristar_factorization **left,
                                     const tristar_factorization *right,
                                     const struct ts_scaled_matrix *matrix);

#endif
