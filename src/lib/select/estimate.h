/* Where to look for eigenvalues between two neighbouring cuts. Each function may read all other
 * cuts, up to those at -TS_REACH and TS_REACH. */
#ifndef TS_SELECT_ESTIMATE_H
#define TS_SELECT_ESTIMATE_H

#include "select/shifted.h"

/* A probe that has been made. `below` is its count, but for rounding errors that would put it out
 * of order. */
struct ts_cut {
    struct ts_probe probe;
    int64_t below;
};

/* The shift of the furthest cut with the same count, in the direction -1 or 1. */
double ts_clearance(const struct ts_cut *cut, int direction);

struct ts_estimate {
    double value, error;
};

/* Their place if they are all equal. The error is the slice's width if the cuts do not tell. */
struct ts_estimate ts_estimate_cluster(const struct ts_cut *low);

/* The middle of some of them, if they are spread out smoothly. Its error takes in their extent, and
 * is infinite if the cuts do not tell. */
struct ts_estimate ts_estimate_indices(const struct ts_cut *low, struct ts_range indices);

#endif
