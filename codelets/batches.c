#include "codelets/factor.h"

struct arguments {
    const struct ts_merge *merge;
    enum ts_pass pass;
    struct ts_range range;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return ts_merge_batch(a->merge, a->pass, a->range);
}

/* Batches write disjoint parts of the record, so they share it as readers do. The serial task that
 * follows writes it, and so waits for them all. */
tristar_status ts_insert_batch(struct ts_flow *flow, const struct ts_merge *merge,
                               enum ts_pass pass, struct ts_range range, struct ts_handle *record)
{
    static const enum ts_kind kinds[TS_PASSES] = {TS_KIND_SECULAR, TS_KIND_LOWNER, TS_KIND_NORM,
                                                  TS_KIND_CARRY};
    const struct arguments a = {merge, pass, range};
    const struct ts_task task = {
        .kind = kinds[pass], .run = run, TS_ARGUMENTS(a), .accesses = {{record, false}}};
    return ts_flow_submit(flow, &task);
}
