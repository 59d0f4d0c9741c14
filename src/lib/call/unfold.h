/* The rows of a folded problem's result go back to the caller's order. */
#ifndef TS_CALL_UNFOLD_H
#define TS_CALL_UNFOLD_H

#include "call/stages.h"

/* It starts zeroed. */
struct ts_unfolding {
    struct ts_loop_stage loop;
    struct ts_target target; /* its rows are folded, but its callback is the caller's */
    int64_t *rows;           /* unless all are wanted */
    int64_t *places;         /* of the result's rows among the caller's; then their swaps */
};

void ts_unfolding_free(struct ts_unfolding *u);

#define TS_DECLARE_UNFOLDING(name)                                                                 \
    __attribute__((cleanup(ts_unfolding_free))) struct ts_unfolding name = {0}

/* Each of these leaves a problem alone that is not folded. */

/* Turns the rows that the caller wants into the engine's. A stream gets a callback that unfolds. */
tristar_status ts_fold_target(struct ts_unfolding *u, const struct ts_problem *problem,
                              struct ts_target *target);

/* The stage for the matrix of such a target. */
tristar_status ts_add_unfolding(struct ts_call *call, struct ts_unfolding *u,
                                const struct ts_problem *problem, const struct ts_target *target);

/* The same outside a graph, in two steps. The second cannot fail. */
tristar_status ts_plan_unfolding(struct ts_unfolding *u, const struct ts_problem *problem,
                                 const struct ts_target *target);
tristar_status ts_unfold_columns(void *unfolding, struct ts_range columns);

#endif
