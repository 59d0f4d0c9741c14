#include "codelets/construct.h"

#include "hss/construct.h"

static tristar_status run(const void *packed)
{
    return ts_hss_plan(*(struct ts_hss *const *)packed);
}

tristar_status ts_insert_hss_plan(struct ts_flow *flow, struct ts_hss *form,
                                  struct ts_handle *record, struct ts_handle *planned)
{
    const struct ts_task task = {.kind = TS_KIND_PLAN,
                                 .run = run,
                                 TS_ARGUMENTS(form),
                                 .accesses = {{planned, true}, {record, false}}};
    return ts_flow_submit(flow, &task);
}
