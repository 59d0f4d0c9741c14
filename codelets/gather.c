#include "codelets/expand.h"

tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_workspace *workspace, int64_t most,
                                struct ts_continuation start)
{
    const bool is_new =
        workspace->panel->rows.height == 0 && ts_flow_placement(flow)->domain_count > 1;
    const struct ts_task task = {
        .kind = TS_KIND_GATHER,
        .accesses = {{&workspace->handle, true}, {&workspace->slices, true}},
        .then = start,
        .pin = is_new ? workspace->home + 1 : 0,
        .turn = {TS_RESOURCE_WORKSPACE, most}};
    return ts_flow_submit(flow, &task);
}
