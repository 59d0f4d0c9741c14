#include "codelets/plan.h"

tristar_status ts_insert_plan(struct ts_flow *flow, struct ts_handle *after, int pin,
                              struct ts_continuation then)
{
    const struct ts_task task = {
        .kind = TS_KIND_PLAN, .accesses = {{after, false}}, .then = then, .pin = pin};
    return ts_flow_submit(flow, &task);
}
