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

/* column <- column (c + is), with a phase that makes its z real */
struct ts_column_turn {
    int64_t column;
    double c, s;
};

struct ts_generators {
    struct ts_points poles, roots;
    const double *bound; /* root j lies between bounds j and j + 1, and pole j is one of the two */
    const int64_t *column; /* the panel column of pole j, and then of root j */
    const uint8_t *side;
};

/* Between the nearest pole and root that a cut parts. */
static inline double ts_distance_at_cut(const struct ts_generators *g, int64_t cut)
{
    const int64_t pole = g->poles.base[cut] == g->bound[cut] ? cut : cut - 1;
    const int64_t root = pole == cut ? cut - 1 : cut;
    return fabs((g->poles.base[pole] - g->roots.base[root]) - g->roots.offset[root]);
}

#endif
