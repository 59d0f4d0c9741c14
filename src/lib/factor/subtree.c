#include "factor/subtree.h"

#include "base/error.h"
#include "factor/merge.h"

static tristar_status solve_leaf(const struct ts_factoring *f, struct ts_node *leaf,
                                 struct ts_arena *arena)
{
    const int64_t size = ts_node_size(leaf);
    double *values = f->sorted.value + leaf->first;
    double e[TS_LEAF_ORDER];
    _Alignas(TS_CACHE_LINE) double q[TS_LEAF_ORDER][TS_LEAF_ORDER];
    for (int64_t i = 0; i < size; i++) {
        values[i] = f->matrix.d[leaf->first + i];
        e[i] = f->matrix.e[leaf->first + i];
    }
    if (!f->kernels->leaf(size, values, e, q[0]))
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "the QR iteration did not converge");
    TS_TRY(ts_unscale(f, leaf));
    for (int64_t j = 0; j < size; j++) {
        const double value = values[j];
        int64_t i = leaf->first + j;
        for (; i > leaf->first && f->sorted.value[i - 1] > value; i--)
            ts_spectrum_copy(&f->sorted, i, &f->sorted, i - 1);
        f->sorted.value[i] = value;
        f->sorted.column[i] = leaf->first + j;
        f->sorted.first[i] = q[j][0];
        f->sorted.last[i] = q[j][size - 1];
    }
    if (!f->keep_records)
        return TRISTAR_OK;
    leaf->vectors = ts_arena_alloc(arena, size * size, sizeof(double));
    if (!leaf->vectors)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t i = 0; i < size; i++)
        for (int64_t j = 0; j < size; j++)
            leaf->vectors[i + j * size] = q[j][i];
    return TRISTAR_OK;
}

tristar_status ts_factor_subtree(const struct ts_factoring *f, int64_t top, struct ts_arena *arena)
{
    struct ts_node *nodes = f->factorization->nodes;
    for (int64_t i = nodes[top].lowest; i <= top; i++) {
        if (nodes[i].kind == TS_NODE_LEAF) {
            TS_TRY(solve_leaf(f, &nodes[i], arena));
            continue;
        }
        struct ts_merge merge = {.factoring = f, .node = &nodes[i], .arena = arena};
        tristar_status status = ts_merge_deflate(&merge);
        if (status == TRISTAR_OK)
            status = ts_merge_complete(&merge);
        ts_field_free(&merge.field);
        TS_TRY(status);
    }
    return TRISTAR_OK;
}
