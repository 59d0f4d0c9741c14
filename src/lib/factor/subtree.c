#include "factor/subtree.h"

#include "base/error.h"
#include "factor/merge.h"

#include <math.h>

/* Bounds the 2-norm of R = T Q - Q diag(values), over Gershgorin's bound on T, by the Frobenius
 * norm of R^T R. */
static double leaf_residual(int64_t n, const double *d, const double *e, const double *values,
                            const double *q)
{
    double norm = 1;
    double r[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    for (int64_t i = 0; i < n; i++) {
        const int64_t above = ts_max(i - 1, 0);
        const int64_t below = ts_min(i + 1, n - 1);
        const double before = i > 0 ? e[above] : 0;
        norm = ts_larger(norm, fabs(d[i]) + fabs(before) + fabs(e[i]));
        for (int64_t j = 0; j < n; j++) {
            const double *x = q + j * TS_LEAF_ORDER;
            r[i][j] = (d[i] - values[j]) * x[i] + before * x[above] + e[i] * x[below];
        }
    }
    double square = 0;
    for (int64_t k = 0; k < n; k++) {
        double product[TS_LEAF_ORDER] = {0};
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < TS_LEAF_ORDER; j++)
                product[j] += r[i][k] * r[i][j];
        for (int64_t j = 0; j < n; j++)
            square += product[j] * product[j];
    }
    return sqrt(sqrt(square)) / norm;
}

static tristar_status solve_leaf(const struct ts_factoring *f, struct ts_node *leaf,
                                 struct ts_arena *arena)
{
    const int64_t size = ts_node_size(leaf);
    double *values = f->sorted.value + leaf->first;
    double d[TS_LEAF_ORDER];
    double e[TS_LEAF_ORDER];
    double work[TS_LEAF_ORDER];
    _Alignas(TS_CACHE_LINE) double q[TS_LEAF_ORDER][TS_LEAF_ORDER];
    const double unit = ldexp(1, ilogb(leaf->least_scale));
    const double inverse = 1 / unit;
    for (int64_t i = 0; i < size; i++) {
        values[i] = d[i] = f->matrix.d[leaf->first + i] * inverse;
        e[i] = work[i] = i + 1 < size ? f->matrix.e[leaf->first + i] * inverse : 0;
    }
    if (!f->kernels->leaf(size, values, work, q[0]))
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "the QR iteration did not converge");
    if (f->scaled_value)
        leaf->residual = leaf_residual(size, d, e, values, q[0]);
    for (int64_t i = 0; i < size; i++)
        values[i] *= unit;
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
