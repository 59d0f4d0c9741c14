#include "codelets/expand.h"

struct arguments {
    struct ts_panel *panel;
    struct ts_range steps;
    struct ts_slice slice;
};

static tristar_status run(const void *packed)
{
    const struct arguments *a = packed;
    return ts_panel_advance(a->panel, a->steps, a->slice);
}

/* The tasks `dense`, `upsweep`, `downsweep` and `store`. Slices write disjoint columns, so they
 * share their handle as readers do. */
tristar_status ts_insert_steps(struct ts_flow *flow, struct ts_workspace *workspace,
                               const struct ts_steps_task *steps, struct ts_continuation then)
{
    static const enum ts_kind kinds[] = {
        [TS_STEP_LOAD] = TS_KIND_DENSE,      [TS_STEP_SUBTREE] = TS_KIND_DENSE,
        [TS_STEP_DENSE] = TS_KIND_DENSE,     [TS_STEP_ROTATE] = TS_KIND_UPSWEEP,
        [TS_STEP_UPSWEEP] = TS_KIND_UPSWEEP, [TS_STEP_DOWNSWEEP] = TS_KIND_DOWNSWEEP,
        [TS_STEP_STORE] = TS_KIND_STORE};
    const struct arguments a = {workspace->panel, steps->steps, steps->slice};
    const bool whole = steps->slice.count == 1;
    struct ts_task task = {
        .kind = kinds[steps->kind],
        .run = run,
        TS_ARGUMENTS(a),
        .accesses = {{&workspace->slices, whole}, {whole ? &workspace->handle : NULL, true}},
        .then = then};
    for (int i = 2; i < TS_MAX_ACCESSES; i++)
        task.accesses[i].handle = steps->forms[i - 2];
    return ts_flow_submit(flow, &task);
}
