#include "codelets/factor.h"

#include "factor/subtree.h"

static tristar_status run(const void *arguments, int64_t item)
{
    const struct ts_subtrees *subtrees = arguments;
    return ts_factor_subtree(subtrees->factoring, subtrees->tops[item], subtrees->arena);
}

tristar_status ts_insert_leaf(struct ts_flow *flow, const struct ts_subtrees *subtrees,
                              struct ts_handle *result)
{
    const struct ts_task task = {.kind = TS_KIND_LEAF,
                                 .run = run,
                                 .items = subtrees->count,
                                 TS_ARGUMENTS(*subtrees),
                                 .accesses = {{result, true}}};
    return ts_flow_submit(flow, &task);
}
