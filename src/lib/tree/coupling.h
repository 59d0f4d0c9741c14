/* The tear of a band, by the SVD of the block that couples its halves, with its rows brought to one
 * scale: C = sum of rho u v^T. The upper half's corner gives up rho u u^T, and the lower half's
 * rho v v^T. Where the diagonal is positive, the node is negated: v changes its sign, and the
 * corners gain those terms. */
#ifndef TS_TREE_COUPLING_H
#define TS_TREE_COUPLING_H

#include "tree/factorization.h"
#include "tree/scaled.h"

/* Sets m->d and m->e, before the first tear: see ts_thinnest_cut and struct ts_scaled_matrix. */
void ts_survey_cuts(struct ts_scaled_matrix *m);

/* Where to tear [first, end): near its middle, where the fewest rows are coupled. */
int64_t ts_thinnest_cut(const struct ts_scaled_matrix *m, int64_t first, int64_t end);

/* Term j of a node's tear: u and v, each with `width` entries that run away from the cut, and rho.
 */
static inline double *ts_tear_vector(const struct ts_scaled_matrix *m, const struct ts_node *node,
                                     int64_t j)
{
    return node->vectors + j * (2 * m->width + 1);
}

/* The room that node->vectors needs. */
static inline int64_t ts_tear_size(const struct ts_scaled_matrix *m, const struct ts_node *node)
{
    return ts_min(m->width, node->end - node->middle) * (2 * m->width + 1);
}

/* Returns the number of terms, at least 1. The largest comes first. */
int64_t ts_tear_band(struct ts_scaled_matrix *m, struct ts_node *node);

#endif
