/* One insert function per task kind. Each says what the task reads and writes. */
#ifndef TS_CODELETS_H
#define TS_CODELETS_H

#include "dc/bundle.h"
#include "dc/merge.h"
#include "dc/route.h"
#include "runtime/flow.h"

/* Only its continuation runs, after the writers of `after`, if any. `pin` is as in ts_task. */
tristar_status ts_insert_plan(struct ts_flow *flow, struct ts_token *after, int pin,
                              struct ts_continuation then);

/* Small subtrees of the DC tree, one for each member of a team. */
struct ts_subtrees {
    const struct ts_factoring *factoring;
    const int64_t *tops;
    int64_t count;
    struct ts_arena *arena;
};

tristar_status ts_insert_leaf(struct ts_flow *flow, const struct ts_subtrees *subtrees,
                              struct ts_token *result);

/* A merge that keeps at most `small` poles is completed in the same task. */
tristar_status ts_insert_deflate(struct ts_flow *flow, struct ts_merge *merge, int64_t small,
                                 struct ts_token *const children[2], struct ts_token *record,
                                 struct ts_continuation then);

tristar_status ts_insert_multipole(struct ts_flow *flow, struct ts_merge *merge, enum ts_pass pass,
                                   struct ts_token *record);

/* The roots in `range`, in batches of `batch`. */
tristar_status ts_insert_batches(struct ts_flow *flow, const struct ts_merge *merge,
                                 enum ts_pass pass, struct ts_range range, int64_t batch,
                                 struct ts_token *record);

tristar_status ts_insert_sort(struct ts_flow *flow, struct ts_merge *merge,
                              struct ts_token *record);

/* The moments of the random vectors at the poles, or at the roots. */
tristar_status ts_insert_sample(struct ts_flow *flow, struct ts_hss *form, bool at_poles,
                                struct ts_token *moments);

/* The nodes in `nodes`, all on one level. `inputs` may hold NULLs. */
tristar_status ts_insert_hss_node(struct ts_flow *flow, struct ts_hss *form, struct ts_range nodes,
                                  struct ts_token *const inputs[2], struct ts_token *bases,
                                  struct ts_continuation then);

/* A workspace in the ring: a panel for each member of a team. */
struct ts_lane {
    struct ts_token token;
    const struct ts_expansion *expansion;
    struct ts_route *routes;
    int width;
    /* The next panel for a worker in this NUMA domain, or -1. */
    int64_t (*claim)(void *owner, int domain);
    void *owner;
};

/* Starts new panels. A route that gets none is left with no steps. */
tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_lane *lane,
                                struct ts_continuation then);

/* Takes each route to `left` steps from its end. `forms` ends with NULL. */
tristar_status ts_insert_steps(struct ts_flow *flow, enum ts_step_kind kind, struct ts_lane *lane,
                               int64_t left, struct ts_token *const *forms,
                               struct ts_continuation then);

enum ts_bundle_action { TS_BUNDLE_LOAD, TS_BUNDLE_PUSH, TS_BUNDLE_STORE };

/* `count` bundles side by side, the first of which starts at vector `first`. */
struct ts_bundle_step {
    enum ts_bundle_action action;
    const struct ts_bundle *bundles;
    int64_t count, first;
    int64_t lowest, top; /* the nodes to push through */
};

/* `parts` are the tokens of the subtrees that it works on; unused ones are NULL. */
tristar_status ts_insert_apply(struct ts_flow *flow, const struct ts_bundle_step *step,
                               struct ts_token *const parts[3], struct ts_continuation then);

/* The members of a ts_task that pass it `arguments`. */
#define TS_ARGUMENTS(value) .arguments = &(value), .argument_size = sizeof(value)

#endif
