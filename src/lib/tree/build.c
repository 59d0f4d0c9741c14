#include "tree/build.h"

#include "base/error.h"
#include "tree/coupling.h"

#include <math.h>

enum { LEAF_SCALES = 16 };

struct builder {
    struct ts_scaled_matrix *matrix;
    tristar_factorization *f; /* NULL while only counting, with every chain at its longest */
    int64_t count;
    bool failed;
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

/* Takes out the entry that links two rows. The diagonal of the row with the smaller scale moves
 * away from zero, by a few times that scale at most. The other changes by no more than the link's
 * share of it. So the halves of a definite matrix are definite, and of a dominant one dominant. */
static void tear_link(struct ts_scaled_matrix *m, struct ts_node *node, int64_t above,
                      int64_t below, double link)
{
    const int64_t small = m->scale[above] < m->scale[below] ? above : below;
    const double ratio = ts_larger(m->scale[above], m->scale[below]) / m->scale[small];
    const double excess = ts_smaller(2 * fabs(link) / m->scale[small], sqrt(ratio));
    const double balance =
        excess < 4 ? 1 : ldexp(1, (small == below ? 1 : -1) * (ilogb(excess) / 2));
    node->negated = m->d[small] > 0;
    node->rho = fabs(link);
    node->factor[0] = balance;
    node->factor[1] = ((link < 0) != node->negated ? -1 : 1) / balance;
    const double rho = node->negated ? -node->rho : node->rho;
    m->d[above] -= rho * (balance * balance);
    m->d[below] -= rho / (balance * balance);
}

/* Returns the length of the chain that mends the tear. */
static int64_t tear(struct builder *builder, struct ts_node *node)
{
    struct ts_scaled_matrix *m = builder->matrix;
    const int64_t above = node->middle - 1;
    if (m->structure == TS_BAND && !builder->f)
        return ts_min(m->width, ts_node_size(node) / 2);
    if (m->structure == TS_BAND) {
        node->vectors =
            ts_arena_alloc(&builder->f->records.at[0], ts_tear_size(m, node), sizeof(double));
        builder->failed = builder->failed || !node->vectors;
        return node->vectors ? ts_tear_band(m, node) : 1;
    }
    if (m->structure == TS_BIDIAGONAL) { /* a whole row is taken out */
        node->rho = 1;
        node->factor[0] = m->d[above];
        node->factor[1] = m->e[above];
    } else if (builder->f) {
        tear_link(m, node, above, node->middle, m->e[above]);
    }
    return 1;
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

static struct ts_node node_over(int64_t first, int64_t end, int64_t lowest, bool whole)
{
    return (struct ts_node){.kind = TS_NODE_MERGE,
                            .whole = whole,
                            .first = first,
                            .middle = end,
                            .end = end,
                            .left = -1,
                            .right = -1,
                            .lowest = lowest,
                            .factor = {1, 1}};
}

/* Tears fall exactly in the middle, where the halves of a persymmetric matrix have equal spectra
 * and half of all columns deflate, unless a band is thinner nearby. */
static int64_t build(struct builder *builder, int64_t first, int64_t end, bool whole)
{
    const struct ts_scaled_matrix *m = builder->matrix;
    struct ts_node node = node_over(first, end, builder->count, whole);
    if (is_leaf(m, &node)) {
        node.kind = TS_NODE_LEAF;
        return add(builder, node);
    }
    const int64_t split = whole ? nearest_split(m->e, first, end) : 0;
    node.kind = split ? TS_NODE_JOIN : TS_NODE_MERGE;
    node.middle = split                     ? split
                  : m->structure == TS_BAND ? ts_thinnest_cut(m, first, end)
                                            : first + (end - first) / 2;
    const int64_t chain = split ? 1 : tear(builder, &node);
    node.left = build(builder, first, node.middle, split != 0);
    node.right = build(builder, node.middle, end, split != 0);
    for (int64_t j = 0; j < chain; j++) {
        struct ts_node link = j == 0 ? node : node_over(first, end, node.lowest, whole);
        link.negated = node.negated;
        link.pending = chain - 1 - j;
        link.whole = whole && link.pending == 0;
        link.left = j == 0 ? node.left : builder->count - 1;
        if (node.vectors)
            link.rho = ts_tear_vector(m, &node, j)[2 * m->width];
        add(builder, link);
    }
    return builder->count - 1;
}

static void build_all(struct builder *builder)
{
    struct ts_scaled_matrix *m = builder->matrix;
    if (m->structure != TS_RING) {
        build(builder, 0, m->n, true);
        return;
    }
    struct ts_node closing = node_over(0, m->n, 0, true);
    if (builder->f)
        tear_link(m, &closing, m->n - 1, 0, m->corner);
    closing.left = build(builder, 0, m->n, false);
    add(builder, closing);
}

tristar_status ts_build_tree(tristar_factorization **factorization, struct ts_scaled_matrix *matrix)
{
    struct builder builder = {.matrix = matrix};
    build_all(&builder);
    TS_TRY(ts_factorization_create(factorization, matrix->n, builder.count));
    builder = (struct builder){.matrix = matrix, .f = *factorization};
    build_all(&builder);
    builder.f->node_count = builder.count;
    return builder.failed ? TRISTAR_ERROR_MEMORY : TRISTAR_OK;
}
