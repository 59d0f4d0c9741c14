#include "codelets/expand.h"

/* The workspace is allocated, and first touched, by the core that will use it. */
static tristar_status run(const void *packed)
{
    const struct ts_workspace *workspace = *(struct ts_workspace *const *)packed;
    struct ts_panel *panel = workspace->panel;
    const int64_t number = workspace->claim(workspace->owner, ts_flow_domain());
    panel->step_count = 0;
    if (number < 0)
        return TRISTAR_OK;
    if (!panel->expansion)
        TS_TRY(ts_panel_create(panel, workspace->expansion, ts_flow_domain()));
    ts_panel_plan(panel, number);
    return ts_panel_advance(panel, panel->step_count - 1);
}

tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_workspace *workspace,
                                struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_GATHER,
                                 .run = run,
                                 TS_ARGUMENTS(workspace),
                                 .accesses = {{&workspace->handle, true}},
                                 .then = then};
    return ts_flow_submit(flow, &task);
}
