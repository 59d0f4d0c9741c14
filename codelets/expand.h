/* The tasks of the expand phase. */
#ifndef TS_CODELETS_EXPAND_H
#define TS_CODELETS_EXPAND_H

#include "expand/panel.h"
#include "runtime/flow.h"

/* It takes one panel after another. */
struct ts_workspace {
    struct ts_handle handle;
    const struct ts_expansion *expansion;
    struct ts_panel *panel;
    /* The next panel for a core in this NUMA domain, or -1. */
    int64_t (*claim)(void *owner, int domain);
    void *owner;
};

/* Starts the next panel. If there is none, the panel is left with no steps. */
tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_workspace *workspace,
                                struct ts_continuation then);

/* Takes the panel to `left` steps from its end. `forms` ends with NULL. */
tristar_status ts_insert_steps(struct ts_flow *flow, enum ts_step_kind kind,
                               struct ts_workspace *workspace, int64_t left,
                               struct ts_handle *const *forms, struct ts_continuation then);

#endif
