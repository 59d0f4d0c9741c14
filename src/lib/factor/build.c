#include "factor/build.h"

#include "base/error.h"

#include <stdlib.h>

enum { LEAF_SCALES = 16 };

struct survey {
    int64_t nodes; /* with every chain at its longest */
    double least_scale;
};

struct builder {
    const struct ts_structure *structure;
    struct ts_scaled_matrix *matrix;
    tristar_factorization *f;
    struct survey *surveys; /* of the subtrees that are deferred; NULL for none */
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

/* What becomes of some rows. */
struct cut {
    enum ts_node_kind kind;
    int64_t middle;
    double least_scale; /* of a leaf */
};

/* QR is accurate beside a leaf's largest row, so rows of different scales are torn apart. Tears
 * fall exactly in the middle, where the halves of a persymmetric matrix have equal spectra and half
 * of all columns deflate, unless a band is thinner nearby. */
static inline struct cut cut_of(const struct ts_scaled_matrix *m, int64_t first, int64_t end,
                                bool whole)
{
    if (end - first <= TS_LEAF_ORDER) {
        double least = m->scale[first];
        double largest = least;
        for (int64_t i = first; i < end; i++) {
            least = ts_smaller(least, m->scale[i]);
            largest = ts_larger(largest, m->scale[i]);
        }
        if (largest <= LEAF_SCALES * least)
            return (struct cut){TS_NODE_LEAF, end, least};
    }
    const int64_t split = whole ? nearest_split(m->coupled, first, end) : 0;
    return split ? (struct cut){TS_NODE_JOIN, split, 0}
                 : (struct cut){TS_NODE_MERGE, thinnest_cut(m, first, end), 0};
}

static bool is_deferred(const struct builder *builder, int64_t first, int64_t end)
{
    return builder->surveys && end - first <= TS_DEFERRED_ROWS &&
           2 * (end - first) > TS_DEFERRED_ROWS;
}

/* Those that do not lie in one another start in different places, and the outer one is written
 * last. */
static struct survey *survey_of(const struct builder *builder, int64_t first)
{
    return &builder->surveys[first / (TS_DEFERRED_ROWS / 2)];
}

static struct survey survey(const struct builder *builder, int64_t first, int64_t end, bool whole)
{
    const struct ts_scaled_matrix *m = builder->matrix;
    const struct cut cut = cut_of(m, first, end, whole);
    if (cut.kind == TS_NODE_LEAF)
        return (struct survey){1, cut.least_scale};
    const bool joins = cut.kind == TS_NODE_JOIN;
    const int64_t matrices = m->mass.width > 0 ? 2 : 1;
    const struct survey left = survey(builder, first, cut.middle, joins);
    const struct survey right = survey(builder, cut.middle, end, joins);
    const struct survey all = {left.nodes + right.nodes +
                                   (joins ? 1 : ts_min(m->terms, matrices * ((end - first) / 2))),
                               ts_smaller(left.least_scale, right.least_scale)};
    if (is_deferred(builder, first, end))
        *survey_of(builder, first) = all;
    return all;
}

static struct ts_node *add(struct builder *builder, const struct ts_node *node)
{
    struct ts_node *nodes = builder->f->nodes;
    struct ts_node *added = &nodes[builder->count++];
    *added = *node;
    if (node->kind == TS_NODE_MERGE)
        added->least_scale =
            ts_smaller(nodes[node->left].least_scale,
                       nodes[node->right < 0 ? node->left : node->right].least_scale);
    return added;
}

/* Returns the top node. */
static int64_t build(struct builder *builder, int64_t first, int64_t end, bool whole)
{
    struct ts_node node = ts_node_over(first, end, builder->count, whole);
    if (is_deferred(builder, first, end)) {
        const struct survey *own = survey_of(builder, first);
        builder->count += own->nodes - 1;
        node.kind = TS_NODE_DEFERRED;
        node.least_scale = own->least_scale;
        return add(builder, &node) - builder->f->nodes;
    }
    const struct cut cut = cut_of(builder->matrix, first, end, whole);
    node.kind = cut.kind;
    node.middle = cut.middle;
    node.least_scale = cut.least_scale;
    const int64_t chain =
        cut.kind == TS_NODE_MERGE
            ? builder->structure->tear(builder->matrix, &node, &builder->f->records.at[0])
            : 1;
    builder->failed = builder->failed || chain == 0;
    if (cut.kind != TS_NODE_LEAF) {
        node.left = build(builder, first, node.middle, cut.kind == TS_NODE_JOIN);
        node.right = build(builder, node.middle, end, cut.kind == TS_NODE_JOIN);
    }
    struct ts_node *link = add(builder, &node);
    for (int64_t j = 1; j < chain; j++) {
        link->pending = chain - j;
        link->whole = false;
        struct ts_node next = ts_node_over(first, end, node.lowest, whole);
        next.negated = node.negated;
        next.mass_terms = ts_max(node.mass_terms - j, 0);
        next.left = builder->count - 1;
        link = add(builder, &next);
    }
    return builder->count - 1;
}

static tristar_status build_top(struct builder *builder, struct ts_factoring *factoring,
                                const struct ts_node *closing)
{
    const int64_t n = builder->matrix->n;
    TS_TRY(ts_factorization_create(&factoring->factorization, n,
                                   survey(builder, 0, n, !closing).nodes + (closing != NULL)));
    builder->f = factoring->factorization;
    const int64_t top = build(builder, 0, n, !closing);
    if (closing) {
        struct ts_node last = *closing;
        last.left = top;
        add(builder, &last);
    }
    builder->f->node_count = builder->count;
    return builder->failed ? TRISTAR_ERROR_MEMORY : TRISTAR_OK;
}

/* Only with chains of one is the number of a subtree's nodes known before it is torn. */
tristar_status ts_build_tree(struct ts_factoring *factoring, const struct ts_node *closing)
{
    struct ts_scaled_matrix *m = &factoring->matrix;
    struct builder builder = {.structure = factoring->structure, .matrix = m};
    if (factoring->defers && m->width == 0 && m->n > TS_DEFERRED_ROWS &&
        !(builder.surveys = ts_alloc(2 * m->n / TS_DEFERRED_ROWS + 1, sizeof *builder.surveys)))
        return TRISTAR_ERROR_MEMORY;
    const tristar_status status = build_top(&builder, factoring, closing);
    free(builder.surveys);
    return status;
}

tristar_status ts_build_deferred(const struct ts_factoring *f, int64_t top)
{
    const struct ts_node *node = &f->factorization->nodes[top];
    if (node->kind != TS_NODE_DEFERRED) {
        if (node->left >= f->first_node)
            TS_TRY(ts_build_deferred(f, node->left));
        return node->right >= f->first_node ? ts_build_deferred(f, node->right) : TRISTAR_OK;
    }
    struct ts_scaled_matrix matrix = f->matrix;
    struct builder builder = {f->structure, &matrix, f->factorization, .count = node->lowest};
    build(&builder, node->first, node->end, node->whole);
    return builder.failed ? TRISTAR_ERROR_MEMORY : TRISTAR_OK;
}

tristar_status ts_factoring_start(struct ts_factoring *f, const struct ts_problem *problem)
{
    TS_TRY(f->structure->build ? f->structure->build(problem, f) : ts_build_tree(f, NULL));
    f->sorted.value = f->factorization->values;
    f->sorted.column = f->factorization->order;
    f->factorization->is_complex = problem->is_complex;
    if (!f->factorization->base)
        f->factorization->chain = ts_problem_chain(problem);
    return ts_factorization_scale_rows(f->factorization, problem->row_factor);
}
