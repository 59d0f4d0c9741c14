#include "codelets/expand.h"

struct arguments {
    struct ts_panel *panel;
    int64_t left;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return ts_panel_advance(a->panel, a->left);
}

/* The tasks `dense`, `upsweep`, `downsweep` and `store`: some steps of a panel. */
tristar_status ts_insert_steps(struct ts_flow *flow, enum ts_step_kind kind,
                               struct ts_workspace *workspace, int64_t left,
                               struct ts_handle *const *forms, struct ts_continuation then)
{
    static const enum ts_kind kinds[] = {
        [TS_STEP_GATHER] = TS_KIND_GATHER,   [TS_STEP_LOAD] = TS_KIND_GATHER,
        [TS_STEP_SUBTREE] = TS_KIND_DENSE,   [TS_STEP_DENSE] = TS_KIND_DENSE,
        [TS_STEP_UPSWEEP] = TS_KIND_UPSWEEP, [TS_STEP_DOWNSWEEP] = TS_KIND_DOWNSWEEP,
        [TS_STEP_STORE] = TS_KIND_STORE};
    const struct arguments a = {workspace->panel, left};
    struct ts_task task = {.kind = kinds[kind],
                           .run = run,
                           TS_ARGUMENTS(a),
                           .accesses = {{&workspace->handle, true}},
                           .then = then};
    for (int i = 0; forms[i]; i++)
        task.accesses[i + 1] = (struct ts_access){forms[i], false};
    return ts_flow_submit(flow, &task);
}
