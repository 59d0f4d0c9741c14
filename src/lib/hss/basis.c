#include "hss/basis.h"

static void order_candidates(const struct ts_compression *block, const double *active,
                             struct ts_basis *basis)
{
    const int64_t count = block->candidates.count;
    for (int64_t i = 0; active && i < count; i++)
        if (active[i] == 0) {
            block->order[basis->rank++] = i;
            basis->left_skeleton += i < block->left_count;
        }
    for (int64_t i = 0, next = basis->rank; i < count; i++)
        if (!active || active[i] != 0)
            block->order[next++] = i;
    basis->left_rest = block->left_count - basis->left_skeleton;
}

tristar_status ts_basis_create(const struct ts_compression *block, const double *active,
                               struct ts_basis *basis)
{
    const struct ts_points *from = &block->candidates;
    const int64_t count = from->count;
    *basis = (struct ts_basis){0};
    order_candidates(block, active, basis);
    basis->points.count = count;
    char *cursor = ts_arena_alloc(block->form->arena, ts_basis_size(basis), sizeof(double));
    if (!cursor)
        return TRISTAR_ERROR_MEMORY;
    ts_basis_place(basis, (double *)cursor, !block->of_poles);
    int64_t *index = ts_carve(&cursor, count, sizeof *index);
    double *base = ts_carve(&cursor, count, sizeof *base);
    double *offset = ts_carve(&cursor, count, sizeof *offset);
    double *weight = ts_carve(&cursor, count, sizeof *weight);
    for (int64_t i = 0; i < count; i++) {
        const int64_t candidate = block->order[i];
        index[i] = block->index[candidate];
        base[i] = from->base[candidate];
        offset[i] = from->offset[candidate];
        weight[i] = from->weight[candidate];
    }
    basis->slot = atomic_fetch_add(&block->form->slots, basis->rank);
    return TRISTAR_OK;
}
