/* The tasks of the expand phase. */
#ifndef TS_CODELETS_EXPAND_H
#define TS_CODELETS_EXPAND_H

#include "expand/panel.h"
#include "runtime/flow.h"

/* A worker's panels in flight: one for each member of its team. */
struct ts_team_panels {
    struct ts_handle handle;
    const struct ts_expansion *expansion;
    struct ts_panel *panels;
    int width;
    /* The next panel for a worker in this NUMA domain, or -1. */
    int64_t (*claim)(void *owner, int domain);
    void *owner;
};

/* Starts new panels. A panel that gets none is left with no steps. */
tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_team_panels *team,
                                struct ts_continuation then);

/* Takes each panel to `left` steps from its end. `forms` ends with NULL. */
tristar_status ts_insert_steps(struct ts_flow *flow, enum ts_step_kind kind,
                               struct ts_team_panels *team, int64_t left,
                               struct ts_handle *const *forms, struct ts_continuation then);

#endif
