#include "factor/leaf.h"

#include "base/error.h"

static void sort_leaf(const struct ts_factoring *f, const struct ts_node *node,
                      const struct ts_leaf *l)
{
    for (int64_t j = 0; j < l->size; j++) {
        const double value = l->values[j];
        int64_t i = node->first + j;
        for (; i > node->first && f->sorted.value[i - 1] > value; i--)
            ts_spectrum_copy(&f->sorted, i, &f->sorted, i - 1);
        f->sorted.value[i] = value;
        f->sorted.column[i] = node->first + j;
        f->sorted.first[i] = l->q[0][j][0];
        f->sorted.last[i] = l->q[0][j][l->size - 1];
    }
}

/* The merges go on with the real vectors, since the phases commute with them. */
static void turn_rows(const double *phases, struct ts_leaf *l)
{
    for (int64_t j = 0; j < l->size; j++)
        for (int64_t i = 0; i < l->size; i++) {
            l->q[1][j][i] = l->q[0][j][i] * phases[2 * i + 1];
            l->q[0][j][i] *= phases[2 * i];
        }
}

tristar_status ts_solve_leaf(const struct ts_factoring *f, struct ts_node *leaf,
                             struct ts_arena *arena)
{
    const int64_t size = ts_node_size(leaf);
    const int64_t planes = f->structure->singular || f->factorization->is_complex ? 2 : 1;
    const double unit = ldexp(1, ilogb(leaf->least_scale));
    struct ts_leaf l;
    l.size = size;
    l.inverse_unit = 1 / unit;
    l.values = f->sorted.value + leaf->first;
    memset(l.q, 0, (size_t)planes * sizeof l.q[0]);
    for (int64_t j = 0; j < size; j++)
        l.q[0][j][j] = 1;
    if (!f->structure->solve_leaf(f, leaf, &l))
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "the QR iteration did not converge");
    for (int64_t i = 0; i < size; i++)
        l.values[i] *= unit;
    TS_TRY(ts_unscale(f, leaf));
    sort_leaf(f, leaf, &l);
    if (!f->keep_records)
        return TRISTAR_OK;
    if (f->row_phase)
        turn_rows(f->row_phase + 2 * leaf->first, &l);
    leaf->vectors = ts_arena_alloc(arena, planes * size * size, sizeof(double));
    if (!leaf->vectors)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t j = 0; j < planes * size; j++)
        memcpy(leaf->vectors + j * size, l.q[j >= size][j < size ? j : j - size],
               (size_t)size * sizeof(double));
    return TRISTAR_OK;
}
