/* One merge, in the steps that the task graph schedules: deflate, then three or four passes over
 * the roots, each a serial `charge` followed by independent batches, then sort.
 *
 * After section 2 of Li, Liao, Liu and Jiang (2015). LAPACK's dlaed4 takes one root at a time, in
 * O(K) a step, where these passes take one a lane, in O(1). */
#ifndef TS_MERGE_H
#define TS_MERGE_H

#include "factor/factoring.h"
#include "fmm/field.h"
#include "fmm/product.h"

struct ts_merge {
    const struct ts_factoring *factoring;
    struct ts_node *node;
    struct ts_arena *arena;
    struct ts_field field;
    struct ts_fmm_product carried; /* of height 0 if there is no such pass */
};

enum ts_pass {
    TS_PASS_SECULAR, /* the roots */
    TS_PASS_LOWNER,  /* the z for which those roots are exact */
    TS_PASS_NORM,    /* the column norms, and the first and last row */
    TS_PASS_CARRY,   /* the rows of struct ts_carried */
    TS_PASSES
};

static inline enum ts_pass ts_merge_passes(const struct ts_merge *merge)
{
    if (merge->node->whole && merge->factoring->values_only)
        return TS_PASS_LOWNER;
    return merge->carried.height > 0 ? TS_PASSES : TS_PASS_CARRY;
}

/* Deflates, and builds the multipole tree over the poles that are left. */
tristar_status ts_merge_deflate(struct ts_merge *merge);

/* The moments of a pass. Batches may go first, but the whole range must come last. */
void ts_merge_charge(const struct ts_merge *merge, enum ts_pass pass, struct ts_range batch);

/* Batches that cover [0, K) without overlap give the same bits however they are cut. Each
 * also charges its part of the next pass. */
tristar_status ts_merge_batch(const struct ts_merge *merge, enum ts_pass pass,
                              struct ts_range batch);

/* Sorts the roots in among the deflated values. */
tristar_status ts_merge_sort(struct ts_merge *merge);

/* For a merge that may have been abandoned. */
void ts_merge_free(struct ts_merge *merge);

/* All steps after deflation, on the calling thread. */
tristar_status ts_merge_complete(struct ts_merge *merge);

#endif
