#include "tree/factorization.h"

#include "base/error.h"
#include "kernels/multiply.h"

#include <math.h>
#include <stdlib.h>

tristar_status ts_factorization_create(tristar_factorization **factorization, int64_t n,
                                       int64_t node_count)
{
    tristar_factorization *f = ts_alloc(1, sizeof *f);
    if (!f)
        return TRISTAR_ERROR_MEMORY;
    const int64_t bytes = node_count * (int64_t)sizeof *f->nodes + 3 * n * (int64_t)sizeof(double);
    if (!ts_block_acquire(&f->storage, bytes, 1, 0)) {
        free(f);
        return TRISTAR_ERROR_MEMORY;
    }
    char *cursor = f->storage.start;
    f->n = n;
    f->node_count = node_count;
    f->nodes = ts_carve(&cursor, node_count, sizeof *f->nodes);
    f->values = ts_carve(&cursor, n, sizeof *f->values);
    f->order = ts_carve(&cursor, n, sizeof *f->order);
    f->position = ts_carve(&cursor, n, sizeof *f->position);
    ts_arenas_init(&f->records, 512 * n);
    f->chain = 1;
    f->row_factor = NULL;
    f->is_complex = false;
    f->folded = false;
    f->base = NULL;
    f->users = 1;
    *factorization = f;
    return TRISTAR_OK;
}

tristar_status ts_factorization_extend(tristar_factorization **factorization, int64_t n,
                                       const tristar_factorization *base, double rho)
{
    const int64_t older = base ? base->node_count : 0;
    TS_TRY(ts_factorization_create(factorization, n, older + 1));
    tristar_factorization *f = *factorization;
    for (int home = 0; home <= TS_SHARED_HOME; home++)
        f->records.at[home].chunk_size = 0; /* one record has no use for more room than its own */
    for (int64_t i = 0; i < older; i++) {
        f->nodes[i] = base->nodes[i];
        f->nodes[i].whole = false;
    }
    f->nodes[older] = ts_node_over(0, n, 0, true);
    f->nodes[older].left = older - 1;
    f->nodes[older].rho = rho;
    if (base) {
        f->chain = base->chain + 0.25;
        f->row_factor = base->row_factor;
        f->folded = base->folded;
        f->base = (tristar_factorization *)base;
        f->base->users++;
    }
    return TRISTAR_OK;
}

tristar_status ts_factorization_scale_rows(tristar_factorization *f, const double *row_factor)
{
    if (!row_factor)
        return TRISTAR_OK;
    double *copy = ts_arena_alloc(&f->records.at[0], f->n, sizeof *copy);
    if (!copy)
        return TRISTAR_ERROR_MEMORY;
    f->row_factor = memcpy(copy, row_factor, (size_t)f->n * sizeof *copy);
    return TRISTAR_OK;
}

/* Its records live on while an update of it does. */
void tristar_factorization_destroy(tristar_factorization *factorization)
{
    if (factorization)
        ts_block_release(&factorization->storage);
    while (factorization && --factorization->users == 0) {
        tristar_factorization *base = factorization->base;
        ts_arenas_destroy(&factorization->records);
        free(factorization);
        factorization = base;
    }
}

struct ts_generators ts_record_generators(const struct ts_record *record)
{
    return (struct ts_generators){
        .poles = {record->count, record->pole, NULL, record->z},
        .roots = {record->count, record->base, record->offset, record->scale},
        .bound = record->bound,
        .column = record->column,
        .side = record->side,
    };
}

int64_t ts_leaf_product(const struct ts_kernels *kernels, struct ts_leaf_factor q, int64_t height,
                        double *const *in, double *const *out)
{
    const int64_t size = ts_node_size(q.leaf);
    const int64_t plane = size * size;
    double row_major[2 * TS_LEAF_ORDER * TS_LEAF_ORDER];
    for (int64_t at = 0; !q.transposed && at < ts_parts(q.is_complex) * plane; at += plane)
        for (int64_t i = 0; i < size; i++)
            for (int64_t j = 0; j < size; j++)
                row_major[at + i * size + j] = q.leaf->vectors[at + i + j * size];
    const double *stored = q.transposed ? q.leaf->vectors : row_major;
    return ts_multiply_parts(kernels,
                             (struct ts_multiplication){.height = height,
                                                        .width = size,
                                                        .stored_count = size,
                                                        .stored_ld = size,
                                                        .stored_in = in,
                                                        .stored = stored,
                                                        .out = out},
                             q.is_complex ? stored + plane : NULL);
}
