#include "codelets/factor.h"

struct arguments {
    struct ts_merge *merge;
    enum ts_pass pass;
    struct ts_range range;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    ts_merge_charge(a->merge, a->pass, a->range);
    return TRISTAR_OK;
}

/* Parts of the range share the record as readers do, and the whole waits for them. */
tristar_status ts_insert_multipole(struct ts_flow *flow, struct ts_merge *merge, enum ts_pass pass,
                                   struct ts_range range, struct ts_handle *record)
{
    const struct arguments a = {merge, pass, range};
    const struct ts_task task = {
        .kind = TS_KIND_MULTIPOLE,
        .run = run,
        TS_ARGUMENTS(a),
        .accesses = {{record, range.end - range.first == merge->node->record.count}}};
    return ts_flow_submit(flow, &task);
}
