/* The steps of a band that a banded pencil shares. */
#ifndef TS_STRUCTURES_BAND_H
#define TS_STRUCTURES_BAND_H

#include "structures/coupling.h"
#include "structures/tridiagonal.h"

/* Checks a caller's band, and leaves out its outer diagonals of zeros. */
tristar_status ts_check_band(const tristar_matrix *a, struct ts_band *band);

/* Pads it with zeros, to the width of `to`. */
void ts_copy_band(const struct ts_band *band, struct ts_scaled_band to);

/* One power of two scales the whole band. */
void ts_scale_band(const struct ts_problem *p, struct ts_factoring *f);

/* A leaf's rows, times `factor`. `a` starts as zeros. */
void ts_load_leaf(const struct ts_band *band, const struct ts_node *leaf, double factor,
                  double a[][TS_LEAF_ORDER]);

/* `q` has the eigenvectors TS_LEAF_ORDER apart. */
void ts_carry_leaf(const struct ts_factoring *f, struct ts_node *leaf, const double *q);

/* Finds z and rho, and returns the term of the tear that they come from. */
const double *ts_find_band_z(const struct ts_factoring *f, struct ts_node *node);

static inline struct ts_band ts_band_view(int64_t n, struct ts_scaled_band band)
{
    return (struct ts_band){n, band.width, band.entries, band.width + 1, 1};
}

#endif
