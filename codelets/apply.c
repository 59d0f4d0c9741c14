#include "codelets/apply.h"

static tristar_status run(const void *arguments)
{
    const struct ts_apply_step *step = arguments;
    const struct ts_multivector *multivector = step->multivector;
    if (step->action == TS_APPLY_PUSH)
        return ts_multivector_push(multivector, step->lowest, step->top);
    if (step->action == TS_APPLY_LOAD)
        ts_multivector_load(multivector, step->first);
    else
        ts_multivector_store(multivector, step->first);
    return TRISTAR_OK;
}

tristar_status ts_insert_apply(struct ts_flow *flow, const struct ts_apply_step *step,
                               struct ts_handle *const parts[3], struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_APPLY,
                                 .run = step->multivector ? run : NULL,
                                 TS_ARGUMENTS(*step),
                                 .accesses = {{parts[0], true}, {parts[1], true}, {parts[2], true}},
                                 .then = then};
    return ts_flow_submit(flow, &task);
}
