#include "codelets/factor.h"

struct arguments {
    struct ts_merge *merge;
    int64_t small;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    TS_TRY(ts_merge_deflate(a->merge));
    return a->merge->node->record.count <= a->small ? ts_merge_complete(a->merge) : TRISTAR_OK;
}

tristar_status ts_insert_deflate(struct ts_flow *flow, struct ts_merge *merge, int64_t small,
                                 struct ts_handle *const children[2], struct ts_handle *record,
                                 struct ts_continuation then)
{
    const struct arguments a = {merge, small};
    const struct ts_task task = {
        .kind = TS_KIND_DEFLATE,
        .run = run,
        TS_ARGUMENTS(a),
        .accesses = {{record, true}, {children[0], false}, {children[1], false}},
        .then = then};
    return ts_flow_submit(flow, &task);
}
