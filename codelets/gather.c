#include "codelets/expand.h"

/* The workspace is allocated, and first touched, by the core that will use it. */
static tristar_status run(const void *packed, int64_t item)
{
    const struct ts_team_panels *team = *(struct ts_team_panels *const *)packed;
    const struct ts_worker *worker = ts_flow_worker();
    struct ts_panel *panel = &team->panels[item];
    const int64_t number =
        item < worker->core_count ? team->claim(team->owner, worker->domain) : -1;
    panel->step_count = 0;
    if (number < 0)
        return TRISTAR_OK;
    if (!panel->expansion)
        TS_TRY(ts_panel_create(panel, team->expansion, worker->domain));
    ts_panel_plan(panel, number);
    return ts_panel_advance(panel, panel->step_count - 1);
}

tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_team_panels *team,
                                struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_GATHER,
                                 .run = run,
                                 .items = team->width,
                                 TS_ARGUMENTS(team),
                                 .accesses = {{&team->handle, true}},
                                 .then = then};
    return ts_flow_submit(flow, &task);
}
