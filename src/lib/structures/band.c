/* A symmetric or Hermitian band: a tear of rank r is mended by a chain of r merges.
 *
 * A node carries, in each column, its first `width` rows if it is coupled upwards, its last ones if
 * it is coupled downwards, and the z of the merges that are pending in its chain. */
#include "structures/band.h"

#include "structures/householder.h"

void ts_copy_band(const struct ts_band *band, struct ts_scaled_band to)
{
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= to.width; k++)
            *ts_scaled_at(to, j + k, j) =
                j + k < band->n && k <= band->width ? ts_band_scalar(band, j, k) : 0;
}

void ts_scale_band(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_scaled_matrix *m = &f->matrix;
    const int exponent = ts_band_exponent(&p->band);
    ts_copy_band(&p->band, ts_scaled_band(m));
    ts_scale(TS_PARTS * m->n * (m->width + 1), m->entries, 1, exponent, m->entries);
    const struct ts_band scaled = ts_band_view(m->n, ts_scaled_band(m));
    for (int64_t i = 0; i < m->n; i++) {
        m->scale[i] = ts_larger(ts_band_row_scale(&scaled, i), TS_LEAST_SCALE);
        m->exponent[i] = (int16_t)exponent;
        m->shift[i] = m->coupled[i] = 0;
    }
    ts_survey_cuts(m, ts_scaled_band(m));
}

static int64_t tear(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    return ts_open_tear(m, node, arena) ? ts_tear_band(m, node) : 0;
}

/* Both run inwards from their end of the node, and are padded with zeros if it is too short. */
struct edges {
    int64_t first, last;
};

static struct edges edges_of(const struct ts_scaled_matrix *m, int64_t first, int64_t end)
{
    return (struct edges){first > 0 && m->coupled[first - 1] != 0 ? m->width : 0,
                          m->coupled[end - 1] != 0 ? m->width : 0};
}

static ts_scalar *carried_column(const struct ts_factoring *f, int64_t column)
{
    return (ts_scalar *)ts_carried_column(f, column);
}

void ts_carry_leaf(const struct ts_factoring *f, struct ts_node *leaf, const struct ts_leaf *l)
{
    const struct edges edges = edges_of(&f->matrix, leaf->first, leaf->end);
    const int64_t size = ts_node_size(leaf);
    leaf->carried = TS_PARTS * (edges.first + edges.last);
    for (int64_t j = 0; j < size; j++) {
        ts_scalar *to = carried_column(f, leaf->first + j);
        for (int64_t i = 0; i < edges.first; i++)
            to[i] = i < size ? ts_leaf_entry(l, j, i) : 0;
        for (int64_t i = 0; i < edges.last; i++)
            to[edges.first + i] = i < size ? ts_leaf_entry(l, j, size - 1 - i) : 0;
    }
}

void ts_load_leaf(const struct ts_band *band, const struct ts_node *leaf, double factor,
                  ts_scalar a[][TS_LEAF_ORDER])
{
    const int64_t size = ts_node_size(leaf);
    for (int64_t j = 0; j < size; j++)
        for (int64_t i = j; i < ts_min(j + band->width + 1, size); i++) {
            a[i][j] = ts_band_scalar(band, leaf->first + j, i - j) * factor;
            a[j][i] = ts_conj(a[i][j]);
        }
}

static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const struct ts_band band = ts_band_view(f->matrix.n, ts_scaled_band(&f->matrix));
    ts_scalar a[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    ts_load_leaf(&band, node, l->inverse_unit, a);
    if (!ts_diagonalise(f->kernels, a, l))
        return false;
    ts_carry_leaf(f, node, l);
    return true;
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
    ts_scalar *old = (ts_scalar *)(f->carried.copy + own.first * f->carried.stride);
    const ts_scalar *inner = second ? old : old + edges.first;
    const ts_scalar *outer = second ? old + m->width : old;
    for (int64_t c = own.first; c < own.end; c++) {
        ts_scalar *to = carried_column(f, c);
        memcpy(old, to, (size_t)(m->width + outer_count) * sizeof *old);
        memset(to, 0, (size_t)f->carried.stride * sizeof(double));
        memcpy(second ? to + edges.first : to, outer, (size_t)outer_count * sizeof *to);
        for (int64_t i = other_size; i < other_count; i++)
            to[(second ? 0 : edges.first) + i] = inner[i - other_size];
        for (int64_t j = 0; j <= node->pending; j++) {
            const ts_scalar *x = ts_tear_vector(m, node, j) + (second ? m->width : 0);
            ts_scalar z = 0;
            for (int64_t i = 0; i < m->width; i++)
                z += ts_conj(x[i]) * inner[i];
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

const ts_scalar *ts_find_band_z(const struct ts_factoring *f, struct ts_node *node)
{
    const struct ts_spectrum *s = &f->sorted;
    const struct edges edges = edges_of(&f->matrix, node->first, node->end);
    const int64_t place = edges.first + edges.last + node->pending;
    node->carried = TS_PARTS * place;
    for (int child = 0; node->right >= 0 && child < 2; child++)
        start_chain(f, node, child);
    for (int64_t i = node->first; i < node->end; i++) {
        const ts_scalar z = carried_column(f, s->column[i])[place];
        s->first[i] = s->last[i] =
            TS_PARTS > 1 ? ts_take_phase(f, node, i, ts_real(z), ts_part(z, 1)) : ts_real(z);
    }
    const struct ts_node *nodes = f->factorization->nodes;
    const struct ts_node *start = &nodes[ts_chain_start(f->factorization, node - nodes)];
    const ts_scalar *term = ts_tear_vector(&f->matrix, start, node - start);
    node->rho = ts_real(term[2 * f->matrix.width]);
    return term;
}

/* z has the length of the tear's vector, but for the errors of all the merges that carried it. A
 * heavy root would take those on in full, so rho makes up for them. */
static void find_z(const struct ts_factoring *f, struct ts_node *node)
{
    const ts_scalar *term = ts_find_band_z(f, node);
    const double square = sum_of_squares(ts_node_size(node), f->sorted.last + node->first);
    if (square > 0)
        node->rho *= sum_of_squares(2 * f->matrix.width * TS_PARTS, (const double *)term) / square;
}

const struct ts_structure ts_band_structure = {
    .scale = ts_scale_band,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .find_z = find_z,
    .deflate = ts_deflate_symmetric,
    .chain = 1,
};
