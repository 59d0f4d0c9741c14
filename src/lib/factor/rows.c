#include "factor/rows.h"

#include "tree/coupling.h"

/* Both run inwards from their end of the node, and are padded with zeros if it is too short. */
struct edges {
    int64_t first, last;
};

static struct edges edges_of(const struct ts_scaled_matrix *m, int64_t first, int64_t end)
{
    return (struct edges){first > 0 && m->e[first - 1] != 0 ? m->width : 0,
                          m->e[end - 1] != 0 ? m->width : 0};
}

static double *column_of(const struct ts_factoring *f, int64_t column)
{
    return f->carried.table + column * f->carried.stride;
}

int64_t ts_carried_rows(const struct ts_factoring *f, const struct ts_node *node)
{
    if (f->matrix.structure != TS_BAND || node->kind == TS_NODE_JOIN)
        return 0;
    const struct edges edges = edges_of(&f->matrix, node->first, node->end);
    return edges.first + edges.last + node->pending;
}

void ts_carry_leaf(const struct ts_factoring *f, const struct ts_node *leaf, const double *q)
{
    const struct edges edges = edges_of(&f->matrix, leaf->first, leaf->end);
    const int64_t size = ts_node_size(leaf);
    for (int64_t j = 0; j < size; j++, q += TS_LEAF_ORDER) {
        double *to = column_of(f, leaf->first + j);
        for (int64_t i = 0; i < edges.first; i++)
            to[i] = i < size ? q[i] : 0;
        for (int64_t i = 0; i < edges.last; i++)
            to[edges.first + i] = i < size ? q[size - 1 - i] : 0;
    }
}

/* A child's rows at the cut give the z of the whole chain, the last merge's first. Where the other
 * child is short, they are also among the node's rows at that end. */
static void start_chain(const struct ts_factoring *f, const struct ts_node *node, bool second)
{
    const struct ts_scaled_matrix *m = &f->matrix;
    const struct ts_range own = second ? (struct ts_range){node->middle, node->end}
                                       : (struct ts_range){node->first, node->middle};
    const int64_t other_size = ts_node_size(node) - (own.end - own.first);
    const struct edges edges = edges_of(m, node->first, node->end);
    const int64_t outer_count = second ? edges.last : edges.first;
    const int64_t other_count = second ? edges.first : edges.last;
    double *old = f->carried.copy + own.first * f->carried.stride;
    const double *inner = second ? old : old + edges.first;
    const double *outer = second ? old + m->width : old;
    for (int64_t c = own.first; c < own.end; c++) {
        double *to = column_of(f, c);
        memcpy(old, to, (size_t)(m->width + outer_count) * sizeof *old);
        memset(to, 0, (size_t)f->carried.stride * sizeof *to);
        memcpy(second ? to + edges.first : to, outer, (size_t)outer_count * sizeof *to);
        for (int64_t i = other_size; i < other_count; i++)
            to[(second ? 0 : edges.first) + i] = inner[i - other_size];
        for (int64_t j = 0; j <= node->pending; j++) {
            const double *x = ts_tear_vector(m, node, j) + (second ? m->width : 0);
            double z = 0;
            for (int64_t i = 0; i < m->width; i++)
                z += x[i] * inner[i];
            to[edges.first + edges.last + node->pending - j] = z;
        }
    }
}

/* With its rounding errors, since small squares would be lost after a large one. */
static double sum_of_squares(int64_t count, const double *x)
{
    double sum = 0;
    double error = 0;
    for (int64_t i = 0; i < count; i++) {
        const double square = x[i] * x[i];
        const double next = sum + square;
        error += ts_smaller(sum, square) - (next - ts_larger(sum, square));
        sum = next;
    }
    return sum + error;
}

/* z has the length of the tear's vector, but for the errors of all the merges that carried it. A
 * heavy root would take those on in full, so rho makes up for them. */
static void restore_weight(const struct ts_factoring *f, struct ts_node *node)
{
    const struct ts_node *nodes = f->factorization->nodes;
    const struct ts_node *start = &nodes[ts_chain_start(f->factorization, node - nodes)];
    const double *x = ts_tear_vector(&f->matrix, start, node - start);
    const double square = sum_of_squares(ts_node_size(node), f->sorted.last + node->first);
    if (square > 0)
        node->rho *= sum_of_squares(2 * f->matrix.width, x) / square;
}

void ts_prepare_z(const struct ts_factoring *f, struct ts_node *node)
{
    const struct ts_spectrum *s = &f->sorted;
    if (f->matrix.structure == TS_RING && node->right < 0) {
        for (int64_t i = node->first; i < node->end; i++)
            s->last[i] += node->factor[1] / node->factor[0] * s->first[i];
    } else if (f->matrix.structure == TS_BAND && node->kind == TS_NODE_MERGE) {
        for (int child = 0; node->right >= 0 && child < 2; child++)
            start_chain(f, node, child);
        const int64_t row = ts_carried_rows(f, node);
        for (int64_t i = node->first; i < node->end; i++)
            s->first[i] = s->last[i] = column_of(f, s->column[i])[row];
        restore_weight(f, node);
    }
}

void ts_carry_rotations(const struct ts_factoring *f, const struct ts_node *node)
{
    const int64_t height = ts_round_up(ts_carried_rows(f, node), TS_ROW_GROUP);
    for (int64_t r = 0; r < node->record.rotation_count; r++) {
        const struct ts_rotation *rotation = &node->record.rotations[r];
        double *const pair[] = {column_of(f, rotation->deflated), column_of(f, rotation->kept)};
        f->kernels->rotate(height, rotation->c, rotation->s, (const double *const *)pair, pair);
    }
}

void ts_carry_poles(const struct ts_factoring *f, const struct ts_node *node, struct ts_range poles)
{
    const struct ts_carried *c = &f->carried;
    const size_t bytes =
        (size_t)ts_round_up(ts_carried_rows(f, node), TS_ROW_GROUP) * sizeof(double);
    for (int64_t k = poles.first; k < poles.end; k++) {
        const int64_t i = node->first + k;
        c->out[i] = column_of(f, node->record.column[k]);
        c->in[i] = memcpy(c->copy + i * c->stride, c->out[i], bytes);
    }
}
