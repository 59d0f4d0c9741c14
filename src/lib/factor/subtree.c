#include "factor/subtree.h"

#include "base/error.h"
#include "factor/build.h"
#include "factor/leaf.h"
#include "factor/merge.h"

tristar_status ts_factor_subtree(const struct ts_factoring *f, int64_t top, struct ts_arena *arena)
{
    struct ts_node *nodes = f->factorization->nodes;
    if (f->defers)
        TS_TRY(ts_build_deferred(f, top));
    for (int64_t i = ts_max(nodes[top].lowest, f->first_node); i <= top; i++) {
        if (nodes[i].kind == TS_NODE_LEAF) {
            TS_TRY(ts_solve_leaf(f, &nodes[i], arena));
            continue;
        }
        struct ts_merge merge = {.factoring = f, .node = &nodes[i], .arena = arena};
        tristar_status status = ts_merge_deflate(&merge);
        if (status == TRISTAR_OK)
            status = ts_merge_complete(&merge);
        ts_merge_free(&merge);
        TS_TRY(status);
    }
    return TRISTAR_OK;
}
