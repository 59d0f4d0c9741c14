#include "codelets/loop.h"

struct arguments {
    ts_loop_body body;
    void *state;
    struct ts_range iterations;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return a->body(a->state, a->iterations);
}

tristar_status ts_insert_iterations(struct ts_flow *flow, enum ts_kind kind, ts_loop_body body,
                                    void *state, struct ts_range iterations,
                                    struct ts_handle *handle, struct ts_continuation then)
{
    const struct arguments a = {body, state, iterations};
    const struct ts_task task = {
        .kind = kind, .run = run, TS_ARGUMENTS(a), .accesses = {{handle, false}}, .then = then};
    return ts_flow_submit(flow, &task);
}

tristar_status ts_insert_join(struct ts_flow *flow, struct ts_handle *handle,
                              struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_PLAN, .accesses = {{handle, true}}, .then = then};
    return ts_flow_submit(flow, &task);
}
