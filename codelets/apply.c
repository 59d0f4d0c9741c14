#include "codelets/codelets.h"

static tristar_status run(const void *arguments, int64_t item)
{
    const struct ts_bundle_step *step = arguments;
    const struct ts_bundle *bundle = &step->bundles[item];
    const int64_t first = step->first + item * bundle->application->height;
    if (step->action == TS_BUNDLE_PUSH)
        return ts_bundle_push(bundle, step->lowest, step->top);
    if (step->action == TS_BUNDLE_LOAD)
        ts_bundle_load(bundle, first);
    else
        ts_bundle_store(bundle, first);
    return TRISTAR_OK;
}

tristar_status ts_insert_apply(struct ts_flow *flow, const struct ts_bundle_step *step,
                               struct ts_token *const parts[3], struct ts_continuation then)
{
    const struct ts_task task = {.kind = TS_KIND_APPLY,
                                 .run = run,
                                 .items = step->count,
                                 TS_ARGUMENTS(*step),
                                 .accesses = {{parts[0], true}, {parts[1], true}, {parts[2], true}},
                                 .then = then};
    return ts_flow_submit(flow, &task);
}
