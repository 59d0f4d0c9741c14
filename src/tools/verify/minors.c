#include "verify/minors.h"

#include <float.h>
#include <math.h>

/* Of `m`, which is A or B. */
static long double part_at(const struct counter *c, const tristar_matrix *m, int64_t i, int64_t j,
                           int64_t part)
{
    const long double entry = symmetric_part_at(m, folded_row(c->a, i), folded_row(c->a, j), part);
    return c->units ? entry * c->units[i] * c->units[j] : entry;
}

static long double modulus_at(const struct counter *c, const tristar_matrix *m, int64_t i,
                              int64_t j)
{
    return hypotl(part_at(c, m, i, j, 0), part_at(c, m, i, j, 1));
}

long double counter_modulus(const struct counter *c, int64_t i, int64_t j)
{
    return modulus_at(c, c->a, i, j) * c->scale;
}

/* Row r, from its first entry on. With scales it is equilibrated, which keeps the inertia and makes
 * the errors relative to them. */
static void load_row(const struct counter *c, int64_t r, long double x, long double margin,
                     long double *row)
{
    const int64_t odd = c->parts - 1; /* a shift and a mask, where a division would be slow */
    const int64_t i = r >> odd;
    const int64_t start = ts_max(r - c->width, 0);
    const int64_t end = ts_min(r + c->width + 1, c->parts * c->a->n);
    for (int64_t s = start; s <= start + 2 * c->width; s++)
        row[s - start] =
            s < end ? part_at(c, c->a, i, s >> odd, (r & odd) - (s & odd)) * c->scale : 0;
    for (int64_t s = start; c->units && s < end; s++)
        row[s - start] -= x * part_at(c, c->a->b, i, s >> odd, (r & odd) - (s & odd));
    row[r - start] -= (c->units ? 0 : x) + (c->scales ? margin * c->scales[i] : margin);
    for (int64_t s = start; c->scales && s < end; s++)
        row[s - start] *= c->factors[i] * c->factors[s >> odd];
}

/* Counts the changes of sign among the leading minors. LDL^T would give those too, but is unstable
 * on a band. So, after Martin and Wilkinson, each new row is eliminated with interchanges among the
 * rows so far. The logarithm of the determinant is added to *logarithm, unless that is NULL. */
static int64_t eliminate(const struct counter *c, long double x, long double margin,
                         long double *logarithm)
{
    const int64_t n = c->parts * c->a->n;
    const int64_t width = c->width;
    int64_t count = 0;
    for (int64_t r = 0; c->scales && r < c->a->n; r++)
        c->factors[r] = 1 / sqrtl(c->scales[r] + fabsl(x));
    for (int64_t r = 0; r < n; r++) {
        const int64_t start = ts_max(r - width, 0);
        const int64_t end = ts_min(r + width + 1, n);
        long double *row = c->rows[0];
        load_row(c, r, x, margin, row);
        bool changed = false;
        long double ratio = 1; /* of this minor to the one before */
        for (int64_t k = start; k < r; k++) {
            long double *pivot = c->rows[r - k];
            if (fabsl(*row) > fabsl(*pivot)) {
                changed ^= (*row < 0) == (*pivot < 0);
                ratio *= logarithm ? *row / *pivot : 1;
                c->rows[r - k] = row;
                row = pivot;
                pivot = c->rows[r - k];
            }
            const long double factor = *row / *pivot;
            for (int64_t j = 1; j < end - k; j++)
                row[j - 1] = row[j] - factor * pivot[j];
            row[end - k - 1] = 0;
        }
        *row = *row != 0 ? *row : DBL_MIN;
        count += changed ^ (*row < 0);
        if (logarithm)
            *logarithm += logl(fabsl(ratio * *row)) / c->parts;
        c->rows[0] = c->rows[width];
        for (int64_t k = width; k > 1; k--)
            c->rows[k] = c->rows[k - 1];
        c->rows[1] = row;
    }
    return count / c->parts;
}

int64_t count_below(const struct counter *c, long double x, long double margin)
{
    return eliminate(c, x, margin, NULL);
}

int64_t count_mass_below(const struct counter *c, double margin)
{
    struct counter mass = *c;
    mass.scale = 0;
    return eliminate(&mass, -1, margin, NULL);
}

long double counter_log_determinant(const struct counter *c, double weight)
{
    struct counter sum = *c;
    long double logarithm = 0;
    sum.scale = weight;
    eliminate(&sum, -1, 0, &logarithm);
    return logarithm;
}

static bool measure_pencil(struct counter *c)
{
    const int64_t n = c->a->n;
    c->units = calloc((size_t)n + 1, sizeof *c->units);
    if (!c->units)
        return false;
    for (int64_t i = 0; i < n; i++)
        c->units[i] = 1 / sqrtl(mass_entry(c->a, folded_row(c->a, i), 0, 0));
    for (int64_t i = 0; i < n; i++) {
        long double sums[2] = {0, 0};
        for (int64_t j = ts_max(i - c->width, 0); j < ts_min(i + c->width + 1, n); j++) {
            sums[0] += counter_modulus(c, i, j);
            sums[1] += modulus_at(c, c->a->b, i, j);
        }
        c->norm = fmax(c->norm, (double)fminl(sums[0], DBL_MAX));
        c->b_norm = fmax(c->b_norm, (double)sums[1]);
    }
    c->scale = symmetric_scale(c->norm);
    c->norm *= c->scale;
    return true;
}

int64_t counter_width(const tristar_matrix *a)
{
    return ts_max(symmetric_parts(a) * (folded_width(a) + 1) - 1, 1);
}

bool counter_create(struct counter *c, const tristar_matrix *a)
{
    *c = (struct counter){
        .a = a, .parts = symmetric_parts(a), .width = counter_width(a), .scale = 1};
    const size_t length = 2 * (size_t)c->width + 1;
    c->entries = calloc((size_t)(c->width + 1) * length, sizeof *c->entries);
    c->rows = calloc((size_t)c->width + 1, sizeof *c->rows);
    if (!c->entries || !c->rows ||
        !(mass_of(a) ? measure_pencil(c) : symmetric_norm(a, &c->norm, &c->scale)))
        return false;
    for (int64_t k = 0; k <= c->width; k++)
        c->rows[k] = c->entries + (size_t)k * length;
    c->norm = fmax(c->norm, DBL_MIN);
    return true;
}

void counter_free(struct counter *c)
{
    free(c->units);
    free(c->entries);
    free(c->rows);
    free(c->scales);
    free(c->factors);
}
