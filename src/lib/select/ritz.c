/* With G = X^H B X = L L^H and T = L^-1, the vectors X T^H are orthonormal. Jacobi's rotations then
 * diagonalise H = T X^H A X T^H between near values. Both steps keep small values beside large
 * ones, and neither wakes OpenBLAS's threads, on which the bits would depend. */
#include "select/ritz.h"

#include "base/memory.h"

#include <float.h>

struct dense {
    const struct ts_ritz *r;
    int64_t m;
    struct ts_keyed *order; /* row i stands for this vector */
    double origin;          /* H is that of A - origin B */
    ts_scalar *g, *h, *t;
};

static ts_scalar gram_entry(const struct ts_ritz *r, int64_t matrix, int64_t i, int64_t j)
{
    const double *real = r->gram + (matrix * TS_PARTS * r->ld + i) * r->ld + j;
    return ts_scalar_of(*real, i == j ? 0 : real[(TS_PARTS - 1) * r->ld * r->ld]);
}

/* Light vectors come first, so that they get no share of heavy ones. Returns the departure. */
static double load(struct dense *d)
{
    const struct ts_ritz *r = d->r;
    const int64_t m = d->m;
    for (int64_t i = 0; i < m; i++)
        d->order[i] = (struct ts_keyed){logb(r->vectors[i].weight), i};
    qsort(d->order, (size_t)m, sizeof *d->order, ts_by_value);
    d->origin = r->values[d->order[0].index];
    double departure = 0;
    for (int64_t row = 0; row < m; row++) {
        double sum = 0;
        for (int64_t column = 0; column < m; column++) {
            const int64_t i = ts_max(d->order[row].index, d->order[column].index);
            const int64_t j = ts_min(d->order[row].index, d->order[column].index);
            const ts_scalar g = gram_entry(r, 0, i, j);
            const ts_scalar h = gram_entry(r, 1, i, j) + (r->values[j] - d->origin) * g;
            d->g[row * m + column] = i == d->order[row].index ? g : ts_conj(g);
            d->h[row * m + column] = i == d->order[row].index ? h : ts_conj(h);
            sum += i == j ? 0
                          : ts_magnitude(g) / sqrt(ts_real(gram_entry(r, 0, i, i))) /
                                sqrt(ts_real(gram_entry(r, 0, j, j)));
        }
        departure = ts_larger(departure, sum);
    }
    return departure;
}

static ts_scalar inner(int64_t count, const ts_scalar *x, const ts_scalar *y)
{
    ts_scalar sum = 0;
    for (int64_t k = 0; k < count; k++)
        sum += x[k] * ts_conj(y[k]);
    return sum;
}

/* Row i of L^-1 Y takes the place of Y's, on its first `length` columns. */
static void substitute(const struct dense *d, int64_t i, int64_t length, ts_scalar *y)
{
    const ts_scalar *l = d->g + i * d->m;
    ts_scalar *row = y + i * d->m;
    for (int64_t k = 0; k < i; k++)
        for (int64_t j = 0; j < length; j++)
            row[j] -= l[k] * y[k * d->m + j];
    for (int64_t j = 0; j < length; j++)
        row[j] /= ts_real(l[i]);
}

/* Leaves H where G was. */
static bool orthonormalise(struct dense *d)
{
    static const double least_pivot = 1e-14;
    const int64_t m = d->m;
    memset(d->t, 0, (size_t)(m * m) * sizeof *d->t);
    for (int64_t i = 0; i < m; i++) {
        ts_scalar *l = d->g + i * m;
        for (int64_t j = 0; j < i; j++)
            l[j] = (l[j] - inner(j, l, d->g + j * m)) / ts_real(d->g[j * m + j]);
        const double pivot = ts_real(l[i] - inner(i, l, l));
        if (!(pivot > least_pivot * ts_real(l[i])))
            return false;
        l[i] = sqrt(pivot);
        d->t[i * m + i] = 1;
        substitute(d, i, i + 1, d->t);
        substitute(d, i, m, d->h);
    }
    for (int64_t i = 0; i < m; i++)
        for (int64_t j = 0; j <= i; j++) {
            d->g[i * m + j] = inner(j + 1, d->h + i * m, d->t + j * m);
            d->g[j * m + i] = ts_conj(d->g[i * m + j]);
        }
    d->h = d->g;
    return true;
}

static void rotate(const struct dense *d, int64_t p, int64_t q)
{
    const int64_t m = d->m;
    ts_scalar phase = 1;
    const double link = ts_unphase(d->h[p * m + q], &phase);
    const double diagonal[] = {ts_real(d->h[p * m + p]), ts_real(d->h[q * m + q])};
    const double zeta = (diagonal[1] - diagonal[0]) / (2 * link);
    const double tangent = copysign(1, zeta) / (fabs(zeta) + hypot(1, zeta));
    const double c = 1 / hypot(1, tangent);
    const double s = c * tangent;
    for (int matrix = 0; matrix < 2; matrix++) {
        ts_scalar *y = matrix ? d->t : d->h;
        for (int64_t k = 0; k < m; k++) {
            const ts_scalar first = y[p * m + k];
            const ts_scalar second = phase * y[q * m + k];
            y[p * m + k] = c * first - s * second;
            y[q * m + k] = s * first + c * second;
        }
    }
    for (int64_t k = 0; k < m; k++) {
        d->h[k * m + p] = ts_conj(d->h[p * m + k]);
        d->h[k * m + q] = ts_conj(d->h[q * m + k]);
    }
    d->h[p * m + q] = d->h[q * m + p] = 0;
    d->h[p * m + p] = diagonal[0] - tangent * link;
    d->h[q * m + q] = diagonal[1] + tangent * link;
}

/* Returns whether it rotated. What it leaves of a row adds a few rounding errors to a residual. */
static bool sweep(const struct dense *d)
{
    const int64_t m = d->m;
    const double tolerance = 4 * DBL_EPSILON / sqrt((double)m);
    bool rotated = false;
    for (int64_t p = 0; p < m; p++)
        for (int64_t q = p + 1; q < m; q++) {
            const struct ts_ritz_vector *a = &d->r->vectors[d->order[p].index];
            const struct ts_ritz_vector *b = &d->r->vectors[d->order[q].index];
            if (fabs(ts_real(d->h[p * m + p] - d->h[q * m + q])) <=
                    ts_smaller(a->reach, b->reach) &&
                ts_magnitude(d->h[p * m + q]) > tolerance * sqrt(a->weight) * sqrt(b->weight)) {
                rotate(d, p, q);
                rotated = true;
            }
        }
    return rotated;
}

/* `ranks` has room for m. */
static void store(const struct dense *d, struct ts_keyed *ranks)
{
    const struct ts_ritz *r = d->r;
    const int64_t m = d->m;
    for (int64_t i = 0; i < m; i++)
        ranks[i] = (struct ts_keyed){ts_real(d->h[i * m + i]), i};
    qsort(ranks, (size_t)m, sizeof *ranks, ts_by_value);
    memset(r->mix, 0, (size_t)(TS_PARTS * r->ld * r->ld) * sizeof *r->mix);
    for (int64_t k = 0; k < m; k++) {
        double *column = r->mix + (k - k % r->lanes) * r->ld + k % r->lanes;
        r->values[k] = d->origin + ranks[k].value;
        for (int64_t j = 0; j < m; j++)
            for (int part = 0; part < TS_PARTS; part++)
                column[part * r->ld * r->ld + d->order[j].index * r->lanes] =
                    ts_part(ts_conj(d->t[ranks[k].index * m + j]), part);
    }
}

double ts_rayleigh_ritz(const struct ts_ritz *r)
{
    enum { MOST_SWEEPS = 30 };
    const int64_t m = r->count;
    char *cursor = r->scratch;
    struct dense d = {r, m, .order = ts_carve(&cursor, m, sizeof *d.order)};
    struct ts_keyed *ranks = ts_carve(&cursor, m, sizeof *ranks);
    d.g = ts_carve(&cursor, 3 * m * m, sizeof *d.g);
    d.h = d.g + m * m;
    d.t = d.h + m * m;
    const double departure = load(&d);
    if (!orthonormalise(&d))
        return INFINITY;
    for (int k = 0; k < MOST_SWEEPS && sweep(&d); k++)
        continue;
    store(&d, ranks);
    return departure;
}
