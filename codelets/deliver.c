#include "codelets/expand.h"

tristar_status ts_insert_deliver(struct ts_flow *flow, struct ts_workspace *workspace,
                                 struct ts_handle *callback, struct ts_continuation deliver)
{
    const struct ts_task task = {.kind = TS_KIND_DELIVER,
                                 .accesses = {{callback, true}, {&workspace->handle, true}},
                                 .then = deliver,
                                 .turn = {TS_RESOURCE_CALLBACK, 1}};
    return ts_flow_submit(flow, &task);
}
