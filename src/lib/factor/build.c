#include "factor/build.h"

#include "base/error.h"

enum { LEAF_SCALES = 16 };

struct builder {
    const struct ts_structure *structure;
    struct ts_scaled_matrix *matrix;
    tristar_factorization *f; /* NULL while only counting, with every chain at its longest */
    int64_t count;
    bool failed;
};

/* The boundary between blocks nearest to the middle of [first, end), or 0. */
static int64_t nearest_split(const int32_t *coupled, int64_t first, int64_t end)
{
    const int64_t middle = first + (end - first) / 2;
    for (int64_t step = 0; middle + step < end; step++) {
        if (coupled[middle + step - 1] == 0)
            return middle + step;
        if (middle - step > first && coupled[middle - step - 1] == 0)
            return middle - step;
    }
    return 0;
}

/* Near the middle, where the fewest rows are coupled. */
static int64_t thinnest_cut(const struct ts_scaled_matrix *m, int64_t first, int64_t end)
{
    const int64_t middle = first + (end - first) / 2;
    int64_t best = middle;
    for (int64_t step = 1; step <= ts_min(m->width, (end - first) / 8); step++)
        for (int64_t cut = middle - step; cut <= middle + step; cut += 2 * step)
            if (m->coupled[cut - 1] < m->coupled[best - 1])
                best = cut;
    return best;
}

/* Returns the length of the chain that mends the tear. */
static int64_t tear(struct builder *builder, struct ts_node *node)
{
    const int64_t matrices = builder->matrix->mass.width > 0 ? 2 : 1;
    if (!builder->f)
        return ts_min(builder->matrix->terms, matrices * (ts_node_size(node) / 2));
    const int64_t chain =
        builder->structure->tear(builder->matrix, node, &builder->f->records.at[0]);
    builder->failed = builder->failed || chain == 0;
    return ts_max(chain, 1);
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

static int64_t add(struct builder *builder, struct ts_node node)
{
    struct ts_node *nodes = builder->f ? builder->f->nodes : NULL;
    if (nodes && node.kind == TS_NODE_MERGE)
        node.least_scale = ts_smaller(nodes[node.left].least_scale,
                                      nodes[node.right < 0 ? node.left : node.right].least_scale);
    if (nodes)
        nodes[builder->count] = node;
    return builder->count++;
}

/* Tears fall exactly in the middle, where the halves of a persymmetric matrix have equal spectra
 * and half of all columns deflate, unless a band is thinner nearby. */
static int64_t build(struct builder *builder, int64_t first, int64_t end, bool whole)
{
    const struct ts_scaled_matrix *m = builder->matrix;
    struct ts_node node = ts_node_over(first, end, builder->count, whole);
    if (is_leaf(m, &node)) {
        node.kind = TS_NODE_LEAF;
        return add(builder, node);
    }
    const int64_t split = whole ? nearest_split(m->coupled, first, end) : 0;
    node.kind = split ? TS_NODE_JOIN : TS_NODE_MERGE;
    node.middle = split ? split : thinnest_cut(m, first, end);
    const int64_t chain = split ? 1 : tear(builder, &node);
    node.left = build(builder, first, node.middle, split != 0);
    node.right = build(builder, node.middle, end, split != 0);
    for (int64_t j = 0; j < chain; j++) {
        struct ts_node link = j == 0 ? node : ts_node_over(first, end, node.lowest, whole);
        link.negated = node.negated;
        link.mass_terms = ts_max(node.mass_terms - j, 0);
        link.pending = chain - 1 - j;
        link.whole = whole && link.pending == 0;
        link.left = j == 0 ? node.left : builder->count - 1;
        add(builder, link);
    }
    return builder->count - 1;
}

tristar_status ts_build_tree(struct ts_factoring *factoring, const struct ts_node *closing)
{
    struct ts_scaled_matrix *m = &factoring->matrix;
    struct builder builder = {.structure = factoring->structure, .matrix = m};
    build(&builder, 0, m->n, !closing);
    TS_TRY(ts_factorization_create(&factoring->factorization, m->n,
                                   builder.count + (closing != NULL)));
    builder.f = factoring->factorization;
    builder.count = 0;
    const int64_t top = build(&builder, 0, m->n, !closing);
    if (closing) {
        struct ts_node last = *closing;
        last.left = top;
        add(&builder, last);
    }
    builder.f->node_count = builder.count;
    return builder.failed ? TRISTAR_ERROR_MEMORY : TRISTAR_OK;
}

tristar_status ts_factoring_start(struct ts_factoring *f, const struct ts_problem *problem)
{
    TS_TRY(f->structure->build ? f->structure->build(problem, f) : ts_build_tree(f, NULL));
    f->sorted.value = f->factorization->values;
    f->sorted.column = f->factorization->order;
    if (!f->factorization->base)
        f->factorization->chain = ts_problem_chain(problem);
    return ts_factorization_scale_rows(f->factorization, problem->row_factor);
}
