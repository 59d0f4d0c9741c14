#include "codelets/factor.h"

#include "factor/subtree.h"

static tristar_status run(const void *arguments)
{
    const struct ts_subtree *subtree = arguments;
    return ts_factor_subtree(subtree->factoring, subtree->top, subtree->arena);
}

tristar_status ts_insert_leaf(struct ts_flow *flow, const struct ts_subtree *subtree,
                              struct ts_handle *result)
{
    const struct ts_task task = {
        .kind = TS_KIND_LEAF, .run = run, TS_ARGUMENTS(*subtree), .accesses = {{result, true}}};
    return ts_flow_submit(flow, &task);
}
