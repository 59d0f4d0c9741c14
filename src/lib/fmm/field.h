/* The far field of the three sums of struct ts_charges, in O(K).
 *
 * Charges move up the tree to the Chebyshev nodes of ever larger boxes, act across well separated
 * boxes, and the resulting values are interpolated down to the leaves. Every position is a base
 * and an offset, so clusters far narrower than their distance from zero lose nothing. */
#ifndef TS_FMM_FIELD_H
#define TS_FMM_FIELD_H

#include "base/memory.h"
#include "fmm/tree.h"

enum { TS_EXPANSION = TS_CHANNELS * TS_ORDER };

/* One pass is charged while the one before is in use, so odd passes have moments of their own, for
 * one channel. */
struct ts_field {
    const struct ts_kernels *kernels;
    struct ts_fmm_tree tree;
    double *moments[2];
    uint8_t *charged; /* by box: in how many passes */
    struct ts_block storage;
};

/* Charges at the tree's poles or at other `points`. With roots and no charges, it is a unit charge
 * density from each pole to its root. The first sum at x is then that of log((root - x) / (pole -
 * x)), with no cancellation between the two logarithms. */
struct ts_sources {
    int pass, channels;
    struct ts_charges charges;
    const struct ts_points *points;
};

tristar_status ts_field_create(struct ts_field *field, const struct ts_kernels *kernels,
                               const double *pole, int64_t count, int64_t threshold);
void ts_field_free(struct ts_field *field);

/* Forms the moments that are still missing of the boxes whose leaves all start within `range`.
 * Disjoint ranges may be charged at once. The whole range must come last. */
void ts_field_charge(const struct ts_field *field, const struct ts_sources *sources,
                     struct ts_range range);

/* `far` holds the far field's Chebyshev series on the leaf, channel by channel, or is NULL if it
 * has none. A logarithm needs absolute accuracy, so its whole part is kept apart, in
 * far[TS_EXPANSION]. */
typedef void (*ts_leaf_visitor)(void *state, const struct ts_box *leaf, const double *far);

/* Visits the leaves that start within `range`. Disjoint ranges may be visited at once. */
void ts_field_visit(const struct ts_field *field, const struct ts_sources *sources,
                    struct ts_range range, ts_leaf_visitor visit, void *state);

/* The near and the far field of some of a leaf's roots, for one channel of charges at the poles. */
struct ts_narrowed {
    _Alignas(TS_CACHE_LINE) double series[TS_ORDER];
    const double *far;
    struct ts_interval interval; /* of the series */
    const struct ts_range *near;
    int64_t near_count;
    struct ts_range range;
};

/* For a sum that is formed again and again, this moves the leaf's near poles that are well
 * separated from those roots into a far field of their own, if there are enough. */
void ts_field_narrow(const struct ts_field *field, const double *charge, const struct ts_box *leaf,
                     const double *far, struct ts_range roots, struct ts_narrowed *narrowed);

#endif
