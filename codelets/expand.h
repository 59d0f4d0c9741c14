/* The tasks of the expand phase. */
#ifndef TS_CODELETS_EXPAND_H
#define TS_CODELETS_EXPAND_H

#include "expand/panel.h"
#include "runtime/flow.h"

/* It takes one panel after another. */
struct ts_workspace {
    struct ts_handle handle;
    struct ts_handle slices; /* so that they start while a task is still submitting them */
    struct ts_panel *panel;
};

/* Starts the next panel, by `start`, once one of `most` workspaces is free. `pin` is as in a
 * ts_task. */
tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_workspace *workspace, int64_t most,
                                int pin, struct ts_continuation start);

/* Some steps of a panel, or a slice of them. It is named after the kind of the heaviest. */
struct ts_steps_task {
    enum ts_step_kind kind;
    struct ts_range steps;
    struct ts_slice slice;
    struct ts_handle *forms[TS_MAX_ACCESSES - 2]; /* that it waits for, up to the first NULL */
};

tristar_status ts_insert_steps(struct ts_flow *flow, struct ts_workspace *workspace,
                               const struct ts_steps_task *steps, struct ts_continuation then);

/* Hands a workspace's rows to the caller, by `deliver`. Only one such task runs at a time. */
tristar_status ts_insert_deliver(struct ts_flow *flow, struct ts_workspace *workspace,
                                 struct ts_handle *callback, struct ts_continuation deliver);

#endif
