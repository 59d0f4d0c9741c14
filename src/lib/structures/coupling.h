/* The tear of a band, by the SVD of the block that couples its halves, with its rows brought to one
 * scale: C = sum of rho u v^T. The upper half's corner gives up rho u u^T, and the lower half's
 * rho v v^T. Where the diagonal is positive, the node is negated: v changes its sign, and the
 * corners gain those terms. The SVD is not LAPACK's, since it needs only to show the rank, and no
 * bit may depend on OpenBLAS. */
#ifndef TS_STRUCTURES_COUPLING_H
#define TS_STRUCTURES_COUPLING_H

#include "tree/factorization.h"
#include "tree/scaled.h"

/* Entry (i, j) of a band, for j <= i <= j + width. */
static inline double *ts_scaled_band(const struct ts_scaled_matrix *m, int64_t i, int64_t j)
{
    return m->entries + j * m->width + i;
}

/* Sets m->coupled, before the first tear. `below` is scratch for n numbers. */
void ts_survey_cuts(struct ts_scaled_matrix *m, double *below);

/* Term j of a node's tear: u and v, each with `width` entries that run away from the cut, and rho.
 */
static inline double *ts_tear_vector(const struct ts_scaled_matrix *m, const struct ts_node *node,
                                     int64_t j)
{
    return node->tear + j * (2 * m->width + 1);
}

/* Returns the number of terms, or 0 if memory runs out. The largest comes first. */
int64_t ts_tear_band(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena);

#endif
