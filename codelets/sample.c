#include "codelets/construct.h"

#include "hss/sample.h"

struct arguments {
    struct ts_hss *form;
    bool at_poles;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return ts_sample_charge(a->form, a->at_poles);
}

tristar_status ts_insert_sample(struct ts_flow *flow, struct ts_hss *form, bool at_poles,
                                struct ts_handle *planned, struct ts_handle *moments)
{
    const struct arguments a = {form, at_poles};
    const struct ts_task task = {.kind = TS_KIND_SAMPLE,
                                 .run = run,
                                 TS_ARGUMENTS(a),
                                 .accesses = {{moments, true}, {planned, false}}};
    return ts_flow_submit(flow, &task);
}
