#include "codelets/factor.h"

static tristar_status run(const void *packed)
{
    return ts_merge_sort(*(struct ts_merge *const *)packed);
}

tristar_status ts_insert_sort(struct ts_flow *flow, struct ts_merge *merge,
                              struct ts_handle *passes, struct ts_handle *record)
{
    const struct ts_task task = {.kind = TS_KIND_SORT,
                                 .run = run,
                                 TS_ARGUMENTS(merge),
                                 .accesses = {{passes, true}, {record, true}}};
    return ts_flow_submit(flow, &task);
}
