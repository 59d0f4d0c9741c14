#include "structures/coupling.h"

#include <float.h>
#include <math.h>

enum { MOST_SWEEPS = 30 };

/* Row j reaches across the cuts up to its last entry, and so does each row below up to its first.
 * The rank of a coupling block is at most the smaller of those two counts. */
void ts_survey_cuts(struct ts_scaled_matrix *m, struct ts_scaled_band band)
{
    double *above = memset(m->scratch, 0, (size_t)(2 * m->n) * sizeof *above);
    double *below = above + m->n;
    for (int64_t j = 0; j < m->n; j++) {
        int64_t last = ts_min(j + band.width, m->n - 1);
        while (last > j && *ts_scaled_at(band, last, j) == 0)
            last--;
        int64_t first = ts_max(j - band.width, 0);
        while (first < j && *ts_scaled_at(band, j, first) == 0)
            first++;
        for (int64_t i = j; i < last; i++)
            above[i]++;
        for (int64_t i = first; i < j; i++)
            below[i]++;
    }
    for (int64_t i = 0; i < m->n; i++)
        m->coupled[i] += (int32_t)ts_smaller(above[i], below[i]);
}

struct block {
    struct ts_scaled_matrix *m;
    const struct ts_node *node;
    struct ts_scaled_band band;
    int64_t above, below;           /* its rows on each side of the cut */
    int64_t small;                  /* the one of them with the least scale */
    const ts_scalar *const *factor; /* of the metric on each side, or NULL for the rows' scales */
    ts_scalar *entries;             /* in that metric, by rows */
    double inverse_unit;            /* keeps its squares in range */
    double slant;                   /* the cosine at which two columns count as orthogonal */
    int64_t first_term;
    bool adds; /* its terms to the corners */
};

/* The factors of a pencil's halves lie before its entries in the scratch. */
static struct block block_at(struct ts_scaled_matrix *m, const struct ts_node *node,
                             struct ts_scaled_band band, int64_t width)
{
    const int64_t cut = node->middle;
    struct block c = {m,
                      node,
                      band,
                      ts_min(width, cut - node->first),
                      ts_min(width, node->end - cut),
                      cut,
                      .entries = (ts_scalar *)m->scratch + m->n * (m->width + 1),
                      .inverse_unit = 1};
    for (int64_t i = cut - c.above; i < cut + c.below; i++)
        c.small = m->scale[i] < m->scale[c.small] ? i : c.small;
    return c;
}

/* The power of two that the block's row is divided by, to bring its scale near the least. */
static double balance(const struct block *c, int64_t row)
{
    const double ratio = c->m->scale[row] / c->m->scale[c->small];
    return ratio < 4 ? 1 : ldexp(1, ilogb(ratio) / 2);
}

/* The metric of a side is R R^H, where R is upper triangular and counts its rows from the cut.
 * Returns R's diagonal entry in row i, and the sum of that row's other entries times x's. */
static double metric_row(const struct block *c, bool lower, int64_t i, const ts_scalar *x,
                         int64_t step, ts_scalar *sum)
{
    *sum = 0;
    if (!c->factor)
        return balance(c, lower ? c->node->middle + i : c->node->middle - 1 - i);
    const int64_t width = c->m->mass.width;
    const ts_scalar *row = c->factor[lower] - i * (width + 1);
    for (int64_t k = ts_min(width, (lower ? c->below : c->above) - 1 - i); k > 0; k--)
        *sum += row[k] * x[(i + k) * step];
    return ts_real(row[0]);
}

/* x <- R^-1 x */
static void enter_metric(const struct block *c, bool lower, ts_scalar *x, int64_t step)
{
    for (int64_t i = (lower ? c->below : c->above) - 1; i >= 0; i--) {
        ts_scalar sum = 0;
        const double diagonal = metric_row(c, lower, i, x, step, &sum);
        x[i * step] = (x[i * step] - sum) / diagonal;
    }
}

/* x <- sign R x */
static void leave_metric(const struct block *c, bool lower, double sign, ts_scalar *x)
{
    for (int64_t i = 0; i < (lower ? c->below : c->above); i++) {
        ts_scalar sum = 0;
        const double diagonal = metric_row(c, lower, i, x, 1, &sum);
        x[i] = sign * (diagonal * x[i] + sum);
    }
}

/* The band holds C^H. */
static void load(const struct block *c)
{
    const int64_t cut = c->node->middle;
    for (int64_t i = 0; i < c->above; i++) {
        ts_scalar *row = c->entries + i * c->below;
        for (int64_t j = 0; j < c->below; j++)
            row[j] = i + j < c->band.width ? *ts_scaled_at(c->band, cut + j, cut - 1 - i) : 0;
        enter_metric(c, true, row, 1);
        for (int64_t j = 0; j < c->below; j++)
            row[j] = ts_conj(row[j]);
    }
    for (int64_t j = 0; j < c->below; j++)
        enter_metric(c, false, c->entries + j, c->below);
}

static ts_scalar entry(const struct block *c, int64_t i, int64_t j)
{
    return c->entries[i * c->below + j] * c->inverse_unit;
}

static ts_scalar *u_of(const struct block *c, int64_t j)
{
    return ts_tear_vector(c->m, c->node, c->first_term + j);
}

static ts_scalar *v_of(const struct block *c, int64_t j)
{
    return u_of(c, j) + c->m->width;
}

static double rho_of(const struct block *c, int64_t j)
{
    return ts_real(u_of(c, j)[2 * c->m->width]);
}

/* x^H y */
static ts_scalar dot(int64_t count, const ts_scalar *x, const ts_scalar *y)
{
    ts_scalar sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += ts_conj(x[i]) * y[i];
    return sum;
}

static double square_of(int64_t count, const ts_scalar *x)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += ts_square(x[i]);
    return sum;
}

/* u = C v */
static void multiply(const struct block *c, int64_t term)
{
    for (int64_t i = 0; i < c->above; i++) {
        ts_scalar sum = 0;
        for (int64_t j = 0; j < c->below; j++)
            sum += entry(c, i, j) * v_of(c, term)[j];
        u_of(c, term)[i] = sum;
    }
}

/* A step of the one-sided Jacobi method. */
static bool orthogonalise(const struct block *c, int64_t p, int64_t q)
{
    ts_scalar *x = u_of(c, p);
    ts_scalar *y = u_of(c, q);
    const double xx = square_of(c->above, x);
    const double yy = square_of(c->above, y);
    const ts_scalar xy = dot(c->above, x, y);
    if (ts_square(xy) <= c->slant * c->slant * xx * yy ||
        ts_smaller(xx, yy) <= DBL_EPSILON * DBL_EPSILON / 16)
        return false;
    const double half = (xx - yy) / 2;
    const ts_scalar t = xy / (half + copysign(sqrt(half * half + ts_square(xy)), half));
    const double cosine = 1 / sqrt(1 + ts_square(t));
    for (int64_t i = 0; i < 2 * c->m->width; i++) {
        const ts_scalar a = x[i];
        x[i] = cosine * (a + ts_conj(t) * y[i]);
        y[i] = cosine * (y[i] - t * a);
    }
    return true;
}

static void sort_terms(const struct block *c)
{
    const int64_t last = 2 * c->m->width;
    for (int64_t j = 0; j < c->below; j++)
        u_of(c, j)[last] = square_of(c->above, u_of(c, j));
    for (int64_t j = 0; j < c->below; j++) {
        int64_t best = j;
        for (int64_t k = j + 1; k < c->below; k++)
            best = rho_of(c, k) > rho_of(c, best) ? k : best;
        for (int64_t i = 0; best > j && i <= last; i++) {
            const ts_scalar a = u_of(c, j)[i];
            u_of(c, j)[i] = u_of(c, best)[i];
            u_of(c, best)[i] = a;
        }
    }
}

/* Takes out of v what the rotations' rounding errors have added up to, and forms its u anew. */
static double finish_term(const struct block *c, int64_t term)
{
    ts_scalar *v = v_of(c, term);
    for (int64_t k = 0; k <= term; k++) {
        const ts_scalar *other = v_of(c, k);
        const ts_scalar excess =
            k < term ? dot(c->below, other, v) : (square_of(c->below, v) - 1) / 2;
        for (int64_t j = 0; j < c->below; j++)
            v[j] -= excess * other[j];
    }
    multiply(c, term);
    ts_scalar *u = u_of(c, term);
    const double length = sqrt(square_of(c->above, u));
    for (int64_t i = 0; length > 0 && i < c->above; i++)
        u[i] /= length;
    u[2 * c->m->width] = length / c->inverse_unit;
    return rho_of(c, term);
}

static void decompose(struct block *c)
{
    load(c);
    double largest = DBL_MIN;
    for (int64_t i = 0; i < c->above; i++)
        for (int64_t j = 0; j < c->below; j++)
            largest = ts_larger(largest, ts_magnitude(entry(c, i, j)));
    c->inverse_unit = ldexp(1, -ilogb(largest));
    memset(u_of(c, 0), 0, (size_t)(c->below * (2 * c->m->width + 1)) * sizeof(ts_scalar));
    for (int64_t j = 0; j < c->below; j++) {
        v_of(c, j)[j] = 1;
        for (int64_t i = 0; i < c->above; i++)
            u_of(c, j)[i] = entry(c, i, j);
    }
    bool rotated = true;
    for (int sweep = 0; rotated && sweep < MOST_SWEEPS; sweep++) {
        rotated = false;
        for (int64_t p = 0; p < c->below; p++)
            for (int64_t q = p + 1; q < c->below; q++)
                rotated = orthogonalise(c, p, q) || rotated;
    }
    sort_terms(c);
}

/* Each entry of a corner is rounded once. */
static void subtract_corner(const struct block *c, int64_t rank, bool lower)
{
    const int64_t cut = c->node->middle;
    for (int64_t i = 0; i < (lower ? c->below : c->above); i++)
        for (int64_t j = 0; j <= i; j++) {
            ts_scalar sum = 0;
            for (int64_t term = rank - 1; term >= 0; term--) {
                const ts_scalar *x = lower ? v_of(c, term) : u_of(c, term);
                sum += rho_of(c, term) * x[i] * ts_conj(x[j]);
            }
            sum = lower ? sum : ts_conj(sum);
            *(lower ? ts_scaled_at(c->band, cut + i, cut + j)
                    : ts_scaled_at(c->band, cut - 1 - j, cut - 1 - i)) -= c->adds ? -sum : sum;
        }
}

/* After the first term is finished. Returns the number of terms that matter beside `scale`, but at
 * least `least`. */
static int64_t subtract_terms(const struct block *c, double scale, int64_t least)
{
    const double largest = rho_of(c, 0);
    const double negligible = DBL_EPSILON * ts_larger(2 * largest, scale / 4);
    int64_t rank = largest > negligible ? 1 : least;
    while (rank > 0 && rank < ts_min(c->above, c->below) && finish_term(c, rank) > negligible)
        rank++;
    for (int64_t term = 0; term < rank; term++) {
        leave_metric(c, false, 1, u_of(c, term));
        leave_metric(c, true, c->adds ? -1 : 1, v_of(c, term));
    }
    subtract_corner(c, rank, false);
    subtract_corner(c, rank, true);
    return rank;
}

bool ts_open_tear(const struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    const int64_t below = node->end - node->middle;
    const int64_t terms = ts_min(m->mass.width, below) + ts_min(m->terms - m->mass.width, below);
    node->tear = ts_arena_alloc(arena, terms * (2 * m->width + 1), sizeof(ts_scalar));
    return node->tear != NULL;
}

/* The upper half stays definite only if the u are orthogonal too. */
bool ts_tear_mass(struct ts_scaled_matrix *m, struct ts_node *node,
                  const ts_scalar *const factor[2])
{
    struct block c = block_at(m, node, m->mass, m->mass.width);
    c.factor = factor;
    c.slant = 4 * DBL_EPSILON;
    decompose(&c);
    if (!(finish_term(&c, 0) < 1))
        return false;
    node->mass_terms = subtract_terms(&c, 1, m->terms == m->mass.width);
    return true;
}

/* Any orthogonal V gives an exact tear, so the columns of C V need be orthogonal only so far as it
 * takes to show the rank, and to add nothing to the norm. */
int64_t ts_tear_band(struct ts_scaled_matrix *m, struct ts_node *node)
{
    struct block c = block_at(m, node, ts_scaled_band(m), m->terms - m->mass.width);
    c.adds = node->negated = ts_real(*ts_scaled_at(c.band, c.small, c.small)) > 0;
    if (c.below == 0)
        return node->mass_terms;
    c.slant = 1e-3;
    c.first_term = node->mass_terms;
    decompose(&c);
    finish_term(&c, 0);
    return node->mass_terms + subtract_terms(&c, m->scale[c.small], node->mass_terms == 0);
}
