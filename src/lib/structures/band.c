/* A symmetric band: a tear of rank r is mended by a chain of r merges.
 *
 * A node carries, in each column, its first `width` rows if it is coupled upwards, its last ones if
 * it is coupled downwards, and the z of the merges that are pending in its chain. */
#include "structures/band.h"

#include "structures/householder.h"

#include <inttypes.h>

void ts_copy_band(const struct ts_band *band, struct ts_scaled_band to)
{
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= to.width; k++)
            *ts_scaled_at(to, j + k, j) =
                j + k < band->n && k <= band->width ? ts_band_entry(band, j, k) : 0;
}

void ts_scale_band(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_scaled_matrix *m = &f->matrix;
    const int exponent = ts_band_exponent(&p->band);
    ts_copy_band(&p->band, ts_scaled_band(m));
    ts_scale(m->n * (m->width + 1), m->entries, 1, exponent, m->entries);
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

void ts_carry_leaf(const struct ts_factoring *f, struct ts_node *leaf, const double *q)
{
    const struct edges edges = edges_of(&f->matrix, leaf->first, leaf->end);
    const int64_t size = ts_node_size(leaf);
    leaf->carried = edges.first + edges.last;
    for (int64_t j = 0; j < size; j++, q += TS_LEAF_ORDER) {
        double *to = ts_carried_column(f, leaf->first + j);
        for (int64_t i = 0; i < edges.first; i++)
            to[i] = i < size ? q[i] : 0;
        for (int64_t i = 0; i < edges.last; i++)
            to[edges.first + i] = i < size ? q[size - 1 - i] : 0;
    }
}

void ts_load_leaf(const struct ts_band *band, const struct ts_node *leaf, double factor,
                  double a[][TS_LEAF_ORDER])
{
    const int64_t size = ts_node_size(leaf);
    for (int64_t j = 0; j < size; j++)
        for (int64_t i = j; i < ts_min(j + band->width + 1, size); i++)
            a[i][j] = a[j][i] = ts_band_entry(band, leaf->first + j, i - j) * factor;
}

static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const struct ts_band band = ts_band_view(f->matrix.n, ts_scaled_band(&f->matrix));
    double a[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    ts_load_leaf(&band, node, l->inverse_unit, a);
    ts_tridiagonalise(l->size, a, l->values, l->e, l->q[0]);
    if (!f->kernels->leaf(l->size, l->values, l->e, l->q[0][0]))
        return false;
    ts_carry_leaf(f, node, l->q[0][0]);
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
    double *old = f->carried.copy + own.first * f->carried.stride;
    const double *inner = second ? old : old + edges.first;
    const double *outer = second ? old + m->width : old;
    for (int64_t c = own.first; c < own.end; c++) {
        double *to = ts_carried_column(f, c);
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

const double *ts_find_band_z(const struct ts_factoring *f, struct ts_node *node)
{
    const struct ts_spectrum *s = &f->sorted;
    const struct edges edges = edges_of(&f->matrix, node->first, node->end);
    node->carried = edges.first + edges.last + node->pending;
    for (int child = 0; node->right >= 0 && child < 2; child++)
        start_chain(f, node, child);
    for (int64_t i = node->first; i < node->end; i++)
        s->first[i] = s->last[i] = ts_carried_column(f, s->column[i])[node->carried];
    const struct ts_node *nodes = f->factorization->nodes;
    const struct ts_node *start = &nodes[ts_chain_start(f->factorization, node - nodes)];
    const double *term = ts_tear_vector(&f->matrix, start, node - start);
    node->rho = term[2 * f->matrix.width];
    return term;
}

/* z has the length of the tear's vector, but for the errors of all the merges that carried it. A
 * heavy root would take those on in full, so rho makes up for them. */
static void find_z(const struct ts_factoring *f, struct ts_node *node)
{
    const double *term = ts_find_band_z(f, node);
    const double square = sum_of_squares(ts_node_size(node), f->sorted.last + node->first);
    if (square > 0)
        node->rho *= sum_of_squares(2 * f->matrix.width, term) / square;
}

const struct ts_structure ts_band_structure = {
    .scale = ts_scale_band,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .find_z = find_z,
    .deflate = ts_deflate_symmetric,
    .chain = 1,
};

/* Also finds the outermost diagonal that is not zero. */
static tristar_status check_entries(struct ts_band *band, const double *ab)
{
    int64_t width = 0;
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= ts_min(band->width, band->n - 1 - j); k++) {
            const double *entry = band->diagonal + j * band->along + k * band->down;
            if (!isfinite(*entry))
                return TS_FAIL(TRISTAR_ERROR_NOT_FINITE,
                               "ab[%td], in row %" PRId64 " and column %" PRId64 ", is %s",
                               entry - ab, band->diagonal == ab ? j + k : j,
                               band->diagonal == ab ? j : j + k, ts_fault_of(*entry));
            width = *entry != 0 && k > width ? k : width;
        }
    band->width = width;
    return TRISTAR_OK;
}

tristar_status ts_check_band(const tristar_matrix *a, struct ts_band *band)
{
    TS_TRY(ts_check_count("kd", a->kd));
    if (a->ldab <= a->kd)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ldab is %" PRId64 ", less than %" PRId64, a->ldab,
                       a->kd + 1);
    *band = (struct ts_band){0};
    if (a->n == 0)
        return TRISTAR_OK;
    if (!a->ab)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ab is NULL");
    const bool lower = a->structure == TRISTAR_LOWER_BAND;
    *band = (struct ts_band){a->n, a->kd, lower ? a->ab : a->ab + a->kd, a->ldab,
                             lower ? 1 : a->ldab - 1};
    return check_entries(band, a->ab);
}

tristar_status ts_open_band(struct ts_problem *problem, const tristar_matrix *a)
{
    struct ts_band band;
    TS_TRY(ts_check_band(a, &band));
    if (a->n == 0)
        return TRISTAR_OK;
    if (band.width > 1) {
        *problem = (struct ts_problem){&ts_band_structure, .t.n = a->n, .band = band};
        return TRISTAR_OK;
    }
    double *own = ts_own_diagonals(problem);
    for (int64_t j = 0; own && j < a->n; j++) {
        own[j] = ts_band_entry(&band, j, 0);
        own[a->n + j] = band.width > 0 && j + 1 < a->n ? ts_band_entry(&band, j, 1) : 0;
    }
    return own ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}
