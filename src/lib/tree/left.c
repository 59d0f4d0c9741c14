#include "tree/left.h"

#include "base/error.h"

#include <math.h>

/* The secular equation makes sigma_j times the norm of V's column the norm of U's. Its error is no
 * more than that of z. */
static tristar_status reweigh(struct ts_record *record, struct ts_arena *arena)
{
    double *z = ts_arena_alloc(arena, 2 * record->count, sizeof *z);
    if (!z)
        return TRISTAR_ERROR_MEMORY;
    double *scale = z + record->count;
    for (int64_t i = 0; i < record->count; i++) {
        z[i] = -sqrt(record->pole[i]) * record->z[i];
        scale[i] = -record->scale[i] / sqrt(record->base[i] + record->offset[i]);
    }
    record->z = z;
    record->scale = scale;
    record->adds_row = true;
    return TRISTAR_OK;
}

tristar_status ts_left_factorization(tristar_factorization **left,
                                     const tristar_factorization *right,
                                     const struct ts_scaled_matrix *matrix)
{
    TS_TRY(ts_factorization_create(left, right->n, right->node_count));
    tristar_factorization *f = *left;
    memcpy(f->values, right->values, (size_t)f->n * sizeof *f->values);
    memcpy(f->order, right->order, (size_t)f->n * sizeof *f->order);
    memcpy(f->position, right->position, (size_t)f->n * sizeof *f->position);
    for (int64_t i = 0; i < f->node_count; i++) {
        struct ts_node *node = &f->nodes[i];
        *node = right->nodes[i];
        if (node->kind == TS_NODE_LEAF)
            node->vectors += ts_node_size(node) * ts_node_size(node);
        if (node->kind != TS_NODE_MERGE)
            continue;
        if (ts_has_null_vector(matrix, node)) { /* the first rotation joined two of those */
            node->record.rotations++;
            node->record.rotation_count--;
        }
        TS_TRY(reweigh(&node->record, &f->records.at[0]));
    }
    return TRISTAR_OK;
}
