/* The task at which a graph grows. */
#ifndef TS_CODELETS_PLAN_H
#define TS_CODELETS_PLAN_H

#include "runtime/flow.h"

/* Only its continuation runs, after the writers of `after`, if any. `pin` is as in ts_task. */
tristar_status ts_insert_plan(struct ts_flow *flow, struct ts_handle *after, int pin,
                              struct ts_continuation then);

#endif
