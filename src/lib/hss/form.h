/* The HSS form of a merge.
 *
 * One perfect binary tree partitions the poles and roots. Each side (the rows of the first child,
 * of the second, or of both) has a rectangular form on its own poles; they share the roots' bases.
 * Only the bases are stored. Diagonal and coupling blocks are plain submatrices, and recomputing
 * them for each panel is cheaper than the memory they would take.
 *
 * After Li, Liao, Liu and Jiang (2015), section 2.2. */
#ifndef TS_HSS_FORM_H
#define TS_HSS_FORM_H

#include "base/arena.h"
#include "fmm/product.h"
#include "tree/generators.h"

#include <stdatomic.h>

/* An interpolative basis: of the candidates, the first `rank` are the skeleton, and the rest are
 * combinations of it. Both parts ascend. */
struct ts_basis {
    int64_t rank;
    struct ts_points points;
    const int64_t *index; /* of each candidate: a panel column at a leaf, else a child's slot */
    double *z;            /* row-major: rest by skeleton for poles, skeleton by rest for roots */
    int64_t slot;         /* the first of `rank` panel slots that hold its sweep results */
    int64_t left_skeleton, left_rest; /* how many of each part come from the left child */
};

/* Its arrays are one block of this many doubles, from `index` to the end of z. */
static inline int64_t ts_basis_size(const struct ts_basis *basis)
{
    return 4 * basis->points.count + basis->rank * (basis->points.count - basis->rank);
}

static inline void ts_basis_place(struct ts_basis *basis, double *block, bool with_offsets)
{
    const int64_t count = basis->points.count;
    basis->index = (const int64_t *)block;
    basis->points = (struct ts_points){count, block + count,
                                       with_offsets ? block + 2 * count : NULL, block + 3 * count};
    basis->z = block + 4 * count;
}

struct ts_hss_node {
    struct ts_basis roots;
    struct ts_basis poles[TS_BOTH]; /* by side - 1 */
};

/* What the construction keeps about the poles, or the roots, until the top node is built. */
struct ts_hss_family {
    struct ts_points points;
    struct ts_run *runs;           /* ADC1: see proxy.h */
    struct ts_fmm_product product; /* ADC2: random vectors at these points */
};

struct ts_hss {
    const struct ts_kernels *kernels;
    const struct ts_settings *settings;
    struct ts_arena *arena;
    struct ts_generators generators;
    double least_scale; /* of the node's rows */
    double error_share; /* of the usual tolerance */
    unsigned sides;     /* bit s: side s is built */
    int64_t levels;     /* the leaves are at this level, and the top is at 0 */

    struct ts_hss_node *nodes; /* node i has children 2i and 2i + 1; the top is 1 */
    int64_t *cuts;             /* leaf l has [cuts[l], cuts[l + 1]) */
    _Atomic int64_t slots;

    struct ts_hss_family poles, roots;
    struct ts_fmm_tree tree;   /* ADC2 */
    struct ts_block random;    /* ADC2 */
    int64_t samples;           /* ADC2 */
    _Atomic int64_t resampled; /* bases that needed more samples */
};

static inline int64_t ts_hss_first_node(int64_t level)
{
    return (int64_t)1 << level;
}

/* The poles and roots under a node. */
static inline struct ts_range ts_hss_range(const struct ts_hss *form, int64_t node)
{
    const int64_t leaves = ts_hss_first_node(form->levels);
    int64_t width = 1;
    for (; node < leaves; node *= 2)
        width *= 2;
    return (struct ts_range){form->cuts[node - leaves], form->cuts[node - leaves + width]};
}

#endif
