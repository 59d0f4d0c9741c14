#include "tree/factorization.h"

#include "kernels/multiply.h"

#include <math.h>
#include <stdlib.h>

enum { LEAF_SCALES = 16 };

struct builder {
    struct ts_scaled_matrix *matrix;
    struct ts_node *nodes; /* NULL while only counting */
    int64_t count;
};

/* The boundary between blocks nearest to the middle of [first, end), or 0. */
static int64_t nearest_split(const double *e, int64_t first, int64_t end)
{
    const int64_t middle = first + (end - first) / 2;
    for (int64_t step = 0; middle + step < end; step++) {
        if (e[middle + step - 1] == 0)
            return middle + step;
        if (middle - step > first && e[middle - step - 1] == 0)
            return middle - step;
    }
    return 0;
}

/* Tears fall exactly in the middle, where the halves of a persymmetric matrix have equal spectra
 * and half of all columns deflate. The side of the smaller scale gives up less of its diagonal. */
static void tear(struct ts_scaled_matrix *m, struct ts_node *node)
{
    const double size = fabs(node->coupling);
    const double above = m->scale[node->middle - 1];
    const double below = m->scale[node->middle];
    const double excess = size / ts_smaller(above, below);
    if (excess >= 4)
        node->balance = ldexp(1, (above > below ? 1 : -1) * (ilogb(excess) / 2));
    m->d[node->middle - 1] -= size * (node->balance * node->balance);
    m->d[node->middle] -= size / (node->balance * node->balance);
}

/* QR is accurate beside a leaf's largest row, so rows of different scales are torn apart. */
static bool is_leaf(const struct ts_scaled_matrix *m, struct ts_node *node)
{
    if (ts_node_size(node) > TS_LEAF_ORDER)
        return false;
    double largest = node->least_scale = m->scale[node->first];
    for (int64_t i = node->first; i < node->end; i++) {
        node->least_scale = ts_smaller(node->least_scale, m->scale[i]);
        largest = ts_larger(largest, m->scale[i]);
    }
    return largest <= LEAF_SCALES * node->least_scale;
}

static int64_t build(struct builder *builder, int64_t first, int64_t end, bool whole)
{
    struct ts_node node = {.kind = TS_NODE_LEAF,
                           .whole = whole,
                           .first = first,
                           .middle = end,
                           .end = end,
                           .left = -1,
                           .right = -1,
                           .lowest = builder->count,
                           .balance = 1};
    if (!is_leaf(builder->matrix, &node)) {
        const int64_t split = whole ? nearest_split(builder->matrix->e, first, end) : 0;
        node.kind = split ? TS_NODE_JOIN : TS_NODE_MERGE;
        node.middle = split ? split : first + (end - first) / 2;
        node.coupling = builder->matrix->e[node.middle - 1];
        node.left = build(builder, first, node.middle, split != 0);
        node.right = build(builder, node.middle, end, split != 0);
    }
    struct ts_node *nodes = builder->nodes;
    if (nodes && node.kind == TS_NODE_MERGE) {
        node.least_scale = ts_smaller(nodes[node.left].least_scale, nodes[node.right].least_scale);
        tear(builder->matrix, &node);
    }
    if (nodes)
        nodes[builder->count] = node;
    return builder->count++;
}

static tristar_status create(tristar_factorization **created, int64_t n, int64_t node_count)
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
    *created = f;
    return TRISTAR_OK;
}

tristar_status ts_factorization_of_tridiagonal(tristar_factorization **factorization,
                                               struct ts_scaled_matrix *matrix)
{
    struct builder builder = {matrix, NULL, 0};
    build(&builder, 0, matrix->n, true);
    const tristar_status status = create(factorization, matrix->n, builder.count);
    if (status == TRISTAR_OK) {
        builder = (struct builder){matrix, (*factorization)->nodes, 0};
        build(&builder, 0, matrix->n, true);
    }
    return status;
}

tristar_status ts_factorization_of_rank_one(tristar_factorization **factorization, int64_t n,
                                            double rho)
{
    const tristar_status status = create(factorization, n, 1);
    if (status == TRISTAR_OK)
        (*factorization)->nodes[0] = (struct ts_node){.kind = TS_NODE_MERGE,
                                                      .whole = true,
                                                      .middle = n,
                                                      .end = n,
                                                      .left = -1,
                                                      .right = -1,
                                                      .coupling = rho,
                                                      .balance = 1};
    return status;
}

void tristar_factorization_destroy(tristar_factorization *factorization)
{
    if (!factorization)
        return;
    ts_arenas_destroy(&factorization->records);
    ts_block_release(&factorization->storage);
    free(factorization);
}

struct ts_generators ts_record_generators(const struct ts_record *record)
{
    return (struct ts_generators){
        .poles = {record->count, record->pole, NULL, record->z},
        .roots = {record->count, record->base, record->offset, record->scale},
        .column = record->column,
        .side = record->side,
    };
}

int64_t ts_leaf_product(const struct ts_kernels *kernels, const struct ts_node *leaf,
                        bool transposed, int64_t height, double *const *in, double *const *out)
{
    const int64_t size = ts_node_size(leaf);
    double row_major[TS_LEAF_ORDER * TS_LEAF_ORDER];
    for (int64_t i = 0; !transposed && i < size; i++)
        for (int64_t j = 0; j < size; j++)
            row_major[i * size + j] = leaf->vectors[i + j * size];
    return ts_multiply(kernels,
                       &(struct ts_multiplication){.height = height,
                                                   .width = size,
                                                   .stored_count = size,
                                                   .stored_ld = size,
                                                   .stored_in = in,
                                                   .stored = transposed ? leaf->vectors : row_major,
                                                   .out = out});
}
