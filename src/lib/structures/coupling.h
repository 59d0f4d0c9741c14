/* The tear of a band, by the SVD of the block that couples its halves, with its rows brought to one
 * scale: C = sum of rho u v^H. The upper half's corner gives up rho u u^H, and the lower half's
 * rho v v^H. Where the diagonal is positive, the node is negated: v changes its sign, and the
 * corners gain those terms. The SVD is not LAPACK's, since it needs only to show the rank, and no
 * bit may depend on OpenBLAS. */
#ifndef TS_STRUCTURES_COUPLING_H
#define TS_STRUCTURES_COUPLING_H

#include "tree/factorization.h"
#include "tree/scaled.h"

static inline struct ts_scaled_band ts_scaled_band(const struct ts_scaled_matrix *m)
{
    return (struct ts_scaled_band){m->entries, m->width};
}

/* Adds a band's share to m->coupled, before the first tear. */
void ts_survey_cuts(struct ts_scaled_matrix *m, struct ts_scaled_band band)
    TS_PER_SCALAR(ts_survey_cuts);

/* Term j of a node's tear: u and v, each with `width` entries that run away from the cut, and rho.
 */
static inline ts_scalar *ts_tear_vector(const struct ts_scaled_matrix *m,
                                        const struct ts_node *node, int64_t j)
{
    return (ts_scalar *)node->tear + j * (2 * m->width + 1);
}

/* Makes room for the node's terms, and returns false if there is none. */
bool ts_open_tear(const struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
    TS_PER_SCALAR(ts_open_tear);

/* Tears a pencil's B, with the halves' Schur complements as the metric: then each rho is below 1,
 * and the halves stay definite. `factor` has the last rows of their Cholesky factors, taken towards
 * the cut and laid out as by ts_cholesky. Sets the node's mass_terms. If rounding has left B
 * indefinite, it changes nothing and returns false. */
bool ts_tear_mass(struct ts_scaled_matrix *m, struct ts_node *node,
                  const ts_scalar *const factor[2]) TS_PER_SCALAR(ts_tear_mass);

/* Tears A, whose terms follow B's, the largest first. Returns the number of both, at least 1. */
int64_t ts_tear_band(struct ts_scaled_matrix *m, struct ts_node *node) TS_PER_SCALAR(ts_tear_band);

#endif
