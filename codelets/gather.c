#include "codelets/expand.h"

tristar_status ts_insert_gather(struct ts_flow *flow, struct ts_workspace *workspace, int64_t most,
                                int pin, struct ts_continuation start)
{
    const struct ts_task task = {
        .kind = TS_KIND_GATHER,
        .accesses = {{&workspace->handle, true}, {&workspace->slices, true}},
        .then = start,
        .pin = pin,
        .turn = {TS_RESOURCE_WORKSPACE, most}};
    return ts_flow_submit(flow, &task);
}
