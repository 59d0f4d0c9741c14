/* The Cauchy-like matrix of a merge: entry (i, j) is w_i w_j / (pole_i - root_j). */
#ifndef TS_GENERATORS_H
#define TS_GENERATORS_H

#include "kernels/kernels.h"

/* The children of a merge whose rows can be nonzero in a column. */
enum ts_side { TS_FIRST = 1, TS_SECOND = 2, TS_BOTH = 3 };

/* (deflated, kept) <- (c deflated - s kept, s deflated + c kept) */
struct ts_rotation {
    int64_t deflated, kept;
    double c, s;
};

struct ts_generators {
    struct ts_points poles, roots; /* interlacing, with one more pole beyond the last root */
    const int64_t *column;         /* the panel column of pole j, and then of root j */
    const uint8_t *side;
};

/* From the last root before a cut to the first pole after it. */
static inline double ts_distance_at_cut(const struct ts_generators *g, int64_t cut)
{
    return (g->poles.base[cut] - g->roots.base[cut - 1]) - g->roots.offset[cut - 1];
}

#endif
