/* The tasks of a loop whose iterations are independent. */
#ifndef TS_CODELETS_LOOP_H
#define TS_CODELETS_LOOP_H

#include "runtime/flow.h"

typedef tristar_status (*ts_loop_body)(void *state, struct ts_range iterations);

/* Iterations write disjoint parts of the state, so they share its handle as readers do. */
tristar_status ts_insert_iterations(struct ts_flow *flow, enum ts_kind kind, ts_loop_body body,
                                    void *state, struct ts_range iterations,
                                    struct ts_handle *handle, struct ts_continuation then);

/* Writes the handle, and so runs its continuation after all of them. */
tristar_status ts_insert_join(struct ts_flow *flow, struct ts_handle *handle,
                              struct ts_continuation then);

#endif
