/* The tasks of the factor phase. */
#ifndef TS_CODELETS_FACTOR_H
#define TS_CODELETS_FACTOR_H

#include "factor/merge.h"
#include "runtime/flow.h"

/* A small subtree of the DC tree. */
struct ts_subtree {
    const struct ts_factoring *factoring;
    int64_t top;
    struct ts_arena *arena;
};

tristar_status ts_insert_leaf(struct ts_flow *flow, const struct ts_subtree *subtree,
                              struct ts_handle *result);

/* A merge that keeps at most `small` poles is completed in the same task. */
tristar_status ts_insert_deflate(struct ts_flow *flow, struct ts_merge *merge, int64_t small,
                                 struct ts_handle *const children[2], struct ts_handle *record,
                                 struct ts_continuation then);

tristar_status ts_insert_multipole(struct ts_flow *flow, struct ts_merge *merge, enum ts_pass pass,
                                   struct ts_range range, struct ts_handle *record);

/* The roots in `range`. */
tristar_status ts_insert_batch(struct ts_flow *flow, const struct ts_merge *merge,
                               enum ts_pass pass, struct ts_range range, struct ts_handle *record);

tristar_status ts_insert_sort(struct ts_flow *flow, struct ts_merge *merge,
                              struct ts_handle *passes, struct ts_handle *record);

#endif
