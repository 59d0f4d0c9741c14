/* Forecasts of memory, in bytes. */
#ifndef TS_PLAN_MEMORY_H
#define TS_PLAN_MEMORY_H

#include "factor/structure.h"
#include "plan/workspaces.h"

/* Beside the caller's arrays, for `count` values. `sides` is how many matrices of vectors go with
 * them: 0 or 1, or in an SVD 2. */
double ts_solve_bytes(const struct ts_settings *settings, const struct ts_problem *problem,
                      int64_t count, int sides, int64_t cores);

/* The least of the option "memory" with which a solve can be streamed. */
double ts_stream_bytes(const struct ts_settings *settings, const struct ts_problem *problem);

/* What a stream may do within the option "memory". */
struct ts_budget {
    int64_t panel_height; /* a complex row counts twice */
    int64_t panels;       /* in flight */
    bool messages;        /* it may hold those of peers, and so divide the work */
};

/* Starts from what is wanted. It does without messages before it lowers the panels, and does that
 * only if not even one fits. */
tristar_status ts_budget_fit(const struct ts_settings *settings, const struct ts_problem *problem,
                             struct ts_budget *budget);

#endif
