#include "codelets/construct.h"

#include "hss/construct.h"

struct arguments {
    struct ts_hss *form;
    int64_t node;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return ts_hss_build_node(a->form, a->node);
}

tristar_status ts_insert_hss_node(struct ts_flow *flow, struct ts_hss *form, int64_t node,
                                  struct ts_handle *const inputs[2], struct ts_handle *bases,
                                  struct ts_continuation then)
{
    const struct arguments a = {form, node};
    const struct ts_task task = {
        .kind = TS_KIND_HSS_NODE,
        .run = run,
        TS_ARGUMENTS(a),
        .accesses = {{bases, true}, {inputs[0], false}, {inputs[1], false}},
        .then = then};
    return ts_flow_submit(flow, &task);
}
