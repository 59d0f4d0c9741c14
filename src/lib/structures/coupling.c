#include "structures/coupling.h"

#include <float.h>
#include <math.h>

enum { MOST_SWEEPS = 30 };

/* Row j reaches across the cuts up to its last entry, and so does each row below up to its first.
 * The rank of a coupling block is at most the smaller of those two counts. */
void ts_survey_cuts(struct ts_scaled_matrix *m, double *below)
{
    for (int64_t i = 0; i < m->n; i++)
        below[i] = m->coupled[i] = 0;
    for (int64_t j = 0; j < m->n; j++) {
        int64_t last = ts_min(j + m->width, m->n - 1);
        while (last > j && *ts_scaled_band(m, last, j) == 0)
            last--;
        int64_t first = ts_max(j - m->width, 0);
        while (first < j && *ts_scaled_band(m, j, first) == 0)
            first++;
        for (int64_t i = j; i < last; i++)
            m->coupled[i]++;
        for (int64_t i = first; i < j; i++)
            below[i]++;
    }
    for (int64_t i = 0; i < m->n; i++)
        m->coupled[i] = (int32_t)ts_smaller(m->coupled[i], below[i]);
}

struct block {
    struct ts_scaled_matrix *m;
    const struct ts_node *node;
    int64_t above, below; /* its rows on each side of the cut */
    int64_t small;        /* the one of them with the least scale */
    double inverse_unit;  /* keeps its squares in range */
};

/* The power of two that the block's row is divided by, to bring its scale near the least. */
static double balance(const struct block *c, int64_t row)
{
    const double ratio = c->m->scale[row] / c->m->scale[c->small];
    return ratio < 4 ? 1 : ldexp(1, ilogb(ratio) / 2);
}

static double entry(const struct block *c, int64_t i, int64_t j)
{
    const int64_t cut = c->node->middle;
    if (i + j >= c->m->width)
        return 0;
    return *ts_scaled_band(c->m, cut + j, cut - 1 - i) * c->inverse_unit /
           (balance(c, cut - 1 - i) * balance(c, cut + j));
}

static double *u_of(const struct block *c, int64_t j)
{
    return ts_tear_vector(c->m, c->node, j);
}

static double *v_of(const struct block *c, int64_t j)
{
    return u_of(c, j) + c->m->width;
}

static double dot(int64_t count, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

/* u = C v */
static void multiply(const struct block *c, int64_t term)
{
    for (int64_t i = 0; i < c->above; i++) {
        double sum = 0;
        for (int64_t j = 0; j < c->below; j++)
            sum += entry(c, i, j) * v_of(c, term)[j];
        u_of(c, term)[i] = sum;
    }
}

/* A step of the one-sided Jacobi method. Any orthogonal V gives an exact tear, so the columns of
 * C V need be orthogonal only so far as it takes to show the rank, and to add nothing to the norm.
 */
static bool orthogonalise(const struct block *c, int64_t p, int64_t q)
{
    static const double close_enough = 1e-3;
    double *x = u_of(c, p);
    double *y = u_of(c, q);
    const double xx = dot(c->above, x, x);
    const double yy = dot(c->above, y, y);
    const double xy = dot(c->above, x, y);
    if (xy * xy <= close_enough * close_enough * xx * yy ||
        ts_smaller(xx, yy) <= DBL_EPSILON * DBL_EPSILON / 16)
        return false;
    const double half = (xx - yy) / 2;
    const double t = xy / (half + copysign(sqrt(half * half + xy * xy), half));
    const double cosine = 1 / sqrt(1 + t * t);
    for (int64_t i = 0; i < 2 * c->m->width; i++) {
        const double a = x[i];
        x[i] = cosine * (a + t * y[i]);
        y[i] = cosine * (y[i] - t * a);
    }
    return true;
}

static void sort_terms(const struct block *c)
{
    const int64_t last = 2 * c->m->width;
    for (int64_t j = 0; j < c->below; j++)
        u_of(c, j)[last] = dot(c->above, u_of(c, j), u_of(c, j));
    for (int64_t j = 0; j < c->below; j++) {
        int64_t best = j;
        for (int64_t k = j + 1; k < c->below; k++)
            best = u_of(c, k)[last] > u_of(c, best)[last] ? k : best;
        for (int64_t i = 0; best > j && i <= last; i++) {
            const double a = u_of(c, j)[i];
            u_of(c, j)[i] = u_of(c, best)[i];
            u_of(c, best)[i] = a;
        }
    }
}

/* Takes out of v what the rotations' rounding errors have added up to, and forms its u anew. */
static double finish_term(const struct block *c, int64_t term)
{
    double *v = v_of(c, term);
    for (int64_t k = 0; k <= term; k++) {
        const double *other = v_of(c, k);
        const double excess = k < term ? dot(c->below, other, v) : (dot(c->below, v, v) - 1) / 2;
        for (int64_t j = 0; j < c->below; j++)
            v[j] -= excess * other[j];
    }
    multiply(c, term);
    double *u = u_of(c, term);
    const double length = sqrt(dot(c->above, u, u));
    for (int64_t i = 0; length > 0 && i < c->above; i++)
        u[i] /= length;
    return u[2 * c->m->width] = length / c->inverse_unit;
}

static void decompose(struct block *c)
{
    double largest = DBL_MIN;
    for (int64_t i = 0; i < c->above; i++)
        for (int64_t j = 0; j < c->below; j++)
            largest = ts_larger(largest, fabs(entry(c, i, j)));
    c->inverse_unit = ldexp(1, -ilogb(largest));
    memset(c->node->tear, 0, (size_t)(c->below * (2 * c->m->width + 1)) * sizeof(double));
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
            double sum = 0;
            for (int64_t term = rank - 1; term >= 0; term--) {
                const double *x = lower ? v_of(c, term) : u_of(c, term);
                sum += u_of(c, term)[2 * c->m->width] * x[i] * x[j];
            }
            *(lower ? ts_scaled_band(c->m, cut + i, cut + j)
                    : ts_scaled_band(c->m, cut - 1 - j, cut - 1 - i)) -=
                c->node->negated ? -sum : sum;
        }
}

static void unbalance_term(const struct block *c, int64_t term)
{
    const int64_t cut = c->node->middle;
    for (int64_t i = 0; i < c->above; i++)
        u_of(c, term)[i] *= balance(c, cut - 1 - i);
    for (int64_t j = 0; j < c->below; j++)
        v_of(c, term)[j] *= (c->node->negated ? -1 : 1) * balance(c, cut + j);
}

int64_t ts_tear_band(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    const int64_t cut = node->middle;
    struct block c = {
        m, node, ts_min(m->width, cut - node->first), ts_min(m->width, node->end - cut), cut, 1};
    node->tear = ts_arena_alloc(arena, c.below * (2 * m->width + 1), sizeof(double));
    if (!node->tear)
        return 0;
    for (int64_t i = cut - c.above; i < cut + c.below; i++)
        c.small = m->scale[i] < m->scale[c.small] ? i : c.small;
    node->negated = *ts_scaled_band(m, c.small, c.small) > 0;
    decompose(&c);
    const double negligible =
        DBL_EPSILON * ts_larger(2 * finish_term(&c, 0), m->scale[c.small] / 4);
    int64_t rank = 1;
    while (rank < ts_min(c.above, c.below) && finish_term(&c, rank) > negligible)
        rank++;
    for (int64_t term = 0; term < rank; term++)
        unbalance_term(&c, term);
    subtract_corner(&c, rank, false);
    subtract_corner(&c, rank, true);
    return rank;
}
