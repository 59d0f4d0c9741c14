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

enum { TS_FIELD_PASSES = 3 };

/* Each pass has moments of its own, so that one can be charged while the one before is in use. */
struct ts_field {
    const struct ts_kernels *kernels;
    struct ts_fmm_tree tree;
    double *moments[TS_FIELD_PASSES]; /* a channel a box, but all in the last pass */
    uint8_t *charged;                 /* by box: in how many passes */
    struct ts_block storage;
};

/* Charges at the poles, or else `roots`: a unit charge density from each pole to its root. The
 * first sum at x is then that of log((root - x) / (pole - x)), with no cancellation between the two
 * logarithms. */
struct ts_sources {
    int pass;
    struct ts_charges charges;
    const struct ts_points *roots;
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

#endif
