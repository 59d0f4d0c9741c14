/* The tree of the one-dimensional multipole sum over the poles and roots of one merge. */
#ifndef TS_FMM_TREE_H
#define TS_FMM_TREE_H

#include "base/memory.h"
#include "kernels/kernels.h"

/* Poles and roots [first, end), which lie between pole[first] and pole[end]. */
struct ts_box {
    int64_t first, end;
    struct ts_interval interval;
    int64_t child;             /* the first of two adjacent children; 0 for a leaf */
    struct ts_range far, near; /* its parts of the tree's lists */
};

struct ts_fmm_tree {
    const double *pole;
    int64_t box_count, levels;
    struct ts_box *boxes;   /* parents before children */
    int64_t *far;           /* boxes that act on a box through their Chebyshev nodes */
    struct ts_range *near;  /* ascending ranges that act on a leaf term by term */
    struct ts_box only_box; /* a tree of one box allocates nothing, and so cannot be copied */
    struct ts_range all;
    struct ts_block box_storage, list_storage;
};

/* The Chebyshev nodes of a box, as points. */
struct ts_box_nodes {
    double base[TS_ORDER], offset[TS_ORDER];
};

/* pole[count] lies beyond the last root. Below `threshold` poles the tree is a single box, and
 * every sum goes term by term. */
tristar_status ts_fmm_tree_build(struct ts_fmm_tree *tree, const double *pole, int64_t count,
                                 int64_t threshold);
void ts_fmm_tree_free(struct ts_fmm_tree *tree);

/* Whether a leaf of the box may start within the range. */
static inline bool ts_box_meets(const struct ts_box *box, struct ts_range range)
{
    return box->first < range.end &&
           (box->child ? box->end > range.first : box->first >= range.first);
}

/* A way up the tree, which may be taken in parts. */
struct ts_ascent {
    uint8_t *rounds; /* by box: how many ascents have passed it */
    int round;       /* of this one, from 0 */
    void (*visit)(const void *state, int64_t box);
    const void *state;
};

/* Visits, children first, the boxes that are still due and whose leaves all start within `range`.
 * Disjoint ranges may go at once, and the whole range must come last. Nothing is far from the top
 * box, so it is left out. */
void ts_fmm_tree_ascend(const struct ts_fmm_tree *tree, const struct ts_ascent *ascent,
                        struct ts_range range);

static inline void ts_box_nodes_into(const struct ts_box *box, double *restrict base,
                                     double *restrict offset)
{
    const struct ts_interval interval = box->interval;
    for (int k = 0; k < TS_ORDER; k++) {
        base[k] = interval.base;
        offset[k] = interval.radius * (1 + ts_chebyshev.node[k]);
    }
}

static inline struct ts_points ts_box_nodes(const struct ts_box *box, struct ts_box_nodes *storage)
{
    ts_box_nodes_into(box, storage->base, storage->offset);
    return (struct ts_points){TS_ORDER, storage->base, storage->offset, NULL};
}

#define TS_SEPARATION 1.6

/* Whether TS_ORDER nodes in a box of this radius stand in, to rounding error, for its points as
 * seen from `distance` away. */
static inline bool ts_well_separated(double radius, double distance)
{
    return distance >= TS_SEPARATION * radius;
}

#endif
