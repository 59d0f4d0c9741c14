/* The steps of a band that a banded pencil shares. */
#ifndef TS_STRUCTURES_BAND_H
#define TS_STRUCTURES_BAND_H

#include "structures/coupling.h"
#include "structures/tridiagonal.h"

/* Checks a caller's band, with any corners, and leaves out its outer diagonals of zeros. */
tristar_status ts_check_band(const tristar_matrix *a, struct ts_band *band);

/* Makes it the problem's matrix, as a band. */
void ts_hold_band(struct ts_problem *problem, const struct ts_band *band);

/* The same for one of width 0 or 1, which is copied to 2 n numbers at `own`. */
tristar_status ts_hold_diagonals(struct ts_problem *problem, const struct ts_band *band,
                                 double *own);

/* Pads it with zeros, to the width of `to`. */
void ts_copy_band(const struct ts_band *band, struct ts_scaled_band to) TS_PER_SCALAR(ts_copy_band);

/* One power of two scales the whole band. */
void ts_scale_band(const struct ts_problem *p, struct ts_factoring *f) TS_PER_SCALAR(ts_scale_band);

/* A leaf's rows, times `factor`. `a` starts as zeros. */
void ts_load_leaf(const struct ts_band *band, const struct ts_node *leaf, double factor,
                  ts_scalar a[][TS_LEAF_ORDER]) TS_PER_SCALAR(ts_load_leaf);

/* Puts a solved leaf's outer rows into the carried table. */
void ts_carry_leaf(const struct ts_factoring *f, struct ts_node *leaf, const struct ts_leaf *l)
    TS_PER_SCALAR(ts_carry_leaf);

/* Finds z and rho, and returns the term of the tear that they come from. */
const ts_scalar *ts_find_band_z(const struct ts_factoring *f, struct ts_node *node)
    TS_PER_SCALAR(ts_find_band_z);

static inline struct ts_band ts_band_view(int64_t n, struct ts_scaled_band band)
{
    return (struct ts_band){n,        band.width,  band.entries, TS_PARTS * (band.width + 1),
                            TS_PARTS, TS_PARTS > 1};
}

#endif
