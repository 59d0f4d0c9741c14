#include "codelets/factor.h"

#include "factor/subtree.h"

static tristar_status run(const void *arguments, int64_t item)
{
    (void)item;
    const struct ts_subtree *subtree = arguments;
    return ts_factor_subtree(subtree->factoring, subtree->top, subtree->arena);
}

tristar_status ts_insert_leaf(struct ts_flow *flow, const struct ts_subtree *subtree,
                              struct ts_handle *result)
{
    const struct ts_task task = {.kind = TS_KIND_LEAF,
                                 .run = run,
                                 .items = 1,
                                 TS_ARGUMENTS(*subtree),
                                 .accesses = {{result, true}}};
    return ts_flow_submit(flow, &task);
}
