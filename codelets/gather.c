#include "codelets/codelets.h"

/* The workspace is allocated, and first touched, by the core that will use it. */
static tristar_status run(const void *packed, int64_t item)
{
    const struct ts_lane *lane = *(struct ts_lane *const *)packed;
    const struct ts_worker *worker = ts_flow_worker();
    struct ts_route *route = &lane->routes[item];
    const int64_t panel = item < worker->core_count ? lane->claim(lane->owner, worker->domain) : -1;
    route->step_count = 0;
    if (panel < 0)
        return TRISTAR_OK;
    if (!route->expansion)
        TS_TRY(ts_route_create(route, lane->expansion, worker->domain));
    ts_route_plan(route, panel);
    return ts_route_advance(route, route->step_count - 1);
}

tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_lane *lane,
                                struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_GATHER,
                                 .run = run,
                                 .items = lane->width,
                                 TS_ARGUMENTS(lane),
                                 .accesses = {{&lane->token, true}},
                                 .then = then};
    return ts_flow_submit(flow, &task);
}
