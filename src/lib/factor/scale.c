#include "factor/scale.h"

#include "base/error.h"
#include "base/util.h"
#include "tree/coupling.h"

#include <float.h>
#include <limits.h>
#include <math.h>

/* A shorter block has no filled rows, and gains nothing from a shift. */
enum { LEAST_SHIFTED = 128 };

double ts_largest_magnitude(int64_t count, const double *array)
{
    double largest = 0;
    for (int64_t i = 0; i < count; i++)
        largest = ts_larger(largest, fabs(array[i]));
    return largest;
}

/* In two steps, since 2^-exponent itself may be out of range. */
void ts_scale(int64_t count, const double *from, double sign, int exponent, double *to)
{
    const double first = ldexp(sign, -(exponent / 2));
    const double second = ldexp(1, exponent / 2 - exponent);
    for (int64_t i = 0; i < count; i++)
        to[i] = from[i] * first * second;
}

tristar_status ts_unscale_value(double *value, int exponent, bool negated)
{
    const double scaled = *value;
    *value = ldexp(scaled, exponent);
    if (!isinf(*value))
        return TRISTAR_OK;
    /* Rounding alone may have carried it past the largest double. */
    if (isinf(ldexp(scaled * (1 - 8 * DBL_EPSILON), exponent)))
        return TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                       "the eigenvalue %g * 2^%d is beyond the range of a double",
                       negated ? -scaled : scaled, exponent);
    *value = copysign(DBL_MAX, scaled);
    return TRISTAR_OK;
}

void ts_row_scales(int64_t n, const double *d, const double *e, double least, double *scale)
{
    scale[0] = ts_larger(fabs(d[0]), least);
    for (int64_t i = 1; i < n; i++)
        scale[i] = ts_scale_beside(ts_larger(fabs(d[i]), least), fabs(e[i - 1]), scale[i - 1]);
    for (int64_t i = n - 2; i >= 0; i--)
        scale[i] = ts_scale_beside(scale[i], fabs(e[i]), scale[i + 1]);
}

bool ts_link_is_negligible(double e, double above, double below)
{
    const double unit = DBL_EPSILON / 2;
    return fabs(e) <= unit * ts_larger(fabs(above), fabs(below)) &&
           fabs(e) <= unit * sqrt(fabs(above)) * sqrt(fabs(below));
}

double ts_exact_shift(int64_t n, const double *d, double *spread)
{
    double low = d[0];
    double high = low;
    for (int64_t i = 0; i < n; i++) {
        low = ts_smaller(low, d[i]);
        high = ts_larger(high, d[i]);
    }
    *spread = high / 2 - low / 2;
    return high <= 2 * low || low >= 2 * high ? low / 2 + high / 2 : 0;
}

/* Centres a scaled block whose diagonal lies within a factor of two, where that is exact, and
 * scales it again. Errors are then relative to the spread of the spectrum, as filled rows need them
 * to be. A block that is all but a multiple of the identity stays as it is, and deflates. */
static void centre(struct ts_scaled_matrix *m, int64_t first, int64_t end)
{
    static const double least_spread = 0x1p-20;
    double spread = 0;
    const double middle = ts_exact_shift(end - first, m->d + first, &spread);
    spread = ts_larger(spread, ts_largest_magnitude(end - first, m->e + first));
    if (middle == 0 || spread < least_spread)
        return;
    const int exponent = ilogb(spread);
    const double factor = ldexp(1, -exponent);
    for (int64_t i = first; i < end; i++) {
        m->d[i] = (m->d[i] - middle) * factor;
        m->e[i] *= factor;
        m->shift[i] = middle * factor;
        m->exponent[i] = (int16_t)(m->exponent[i] + exponent);
    }
}

/* Rows [first, end), whose largest entry is `largest`. */
static void scale_block(const double *d, const double *e, struct ts_range rows, double largest,
                        struct ts_scaled_matrix *m)
{
    const int64_t first = rows.first;
    const int64_t last = rows.end - 1;
    const int64_t links = last - first + (m->structure == TS_RING);
    const int exponent = largest > 0 ? ilogb(largest) : 0;
    ts_scale(rows.end - first, d + first, 1, exponent, m->d + first);
    m->e[last] = 0;
    if (links > 0)
        ts_scale(links, e + first, 1, exponent, m->e + first);
    for (int64_t i = first; i <= last; i++) {
        m->exponent[i] = (int16_t)exponent;
        m->shift[i] = 0;
    }
    if (last - first >= LEAST_SHIFTED && m->structure != TS_BIDIAGONAL)
        centre(m, first, rows.end);
    /* Nothing is gained below the scale of a shift. */
    const double least = last == first ? 1 : ts_smaller(fabs(m->shift[first]), 1);
    ts_row_scales(rows.end - first, m->d + first, m->e + first, ts_larger(least, TS_LEAST_SCALE),
                  m->scale + first);
}

static void scale_ring(const double *d, const double *e, struct ts_scaled_matrix *m)
{
    const int64_t last = m->n - 1;
    scale_block(d, e, (struct ts_range){0, m->n},
                ts_larger(ts_largest_magnitude(m->n, d), ts_largest_magnitude(m->n, e)), m);
    m->corner = m->e[last];
    m->e[last] = 0;
    m->scale[0] = ts_scale_beside(m->scale[0], fabs(m->corner), m->scale[last]);
    m->scale[last] = ts_scale_beside(m->scale[last], fabs(m->corner), m->scale[0]);
}

void ts_scale_tridiagonal(const double *d, const double *e, struct ts_scaled_matrix *matrix)
{
    if (matrix->structure == TS_RING) {
        scale_ring(d, e, matrix);
        return;
    }
    for (int64_t first = 0, last = 0; first < matrix->n; first = ++last) {
        double largest = fabs(d[first]);
        for (; last + 1 < matrix->n && !ts_link_is_negligible(e[last], d[last], d[last + 1]);
             last++)
            largest = ts_larger(largest, ts_larger(fabs(e[last]), fabs(d[last + 1])));
        scale_block(d, e, (struct ts_range){first, last + 1}, largest, matrix);
    }
}

int ts_band_exponent(const struct ts_band *band)
{
    double largest = 0;
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= ts_min(band->width, band->n - 1 - j); k++)
            largest = ts_larger(largest, fabs(ts_band_entry(band, j, k)));
    return largest > 0 ? ilogb(largest) : 0;
}

void ts_scale_band(const struct ts_band *band, struct ts_scaled_matrix *m)
{
    const int exponent = ts_band_exponent(band);
    for (int64_t j = 0; j < m->n; j++) {
        for (int64_t k = 0; k <= m->width; k++)
            *ts_scaled_entry(m, j + k, j) = j + k < m->n ? ts_band_entry(band, j, k) : 0;
        m->exponent[j] = (int16_t)exponent;
        m->shift[j] = 0;
    }
    ts_scale(m->n * (m->width + 1), m->band, 1, exponent, m->band);
    const struct ts_band scaled = {m->n, m->width, m->band, m->width + 1, 1};
    for (int64_t i = 0; i < m->n; i++)
        m->scale[i] = ts_larger(ts_band_row_scale(&scaled, i), TS_LEAST_SCALE);
    ts_survey_cuts(m);
}

double ts_scale_rank_one(const double *d, const double *z, double rho,
                         struct ts_scaled_matrix *matrix)
{
    const double largest_d = ts_largest_magnitude(matrix->n, d);
    const double largest_z = ts_largest_magnitude(matrix->n, z);
    const int z_exponent = largest_z > 0 ? ilogb(largest_z) : 0;
    ts_scale(matrix->n, z, 1, z_exponent, matrix->e);
    double square = 0;
    for (int64_t i = 0; i < matrix->n; i++)
        square += matrix->e[i] * matrix->e[i];
    const bool modified = rho != 0 && square > 0;
    int exponent = largest_d > 0 ? ilogb(largest_d) : 0;
    if (modified)
        exponent = (int)ts_max(largest_d > 0 ? exponent : INT_MIN,
                               ilogb(rho) + 2 * z_exponent + ilogb(square));
    for (int64_t i = 0; i < matrix->n; i++)
        matrix->d[i] = ldexp(rho < 0 ? -d[i] : d[i], -exponent);
    matrix->exponent[0] = (int16_t)exponent;
    matrix->shift[0] = 0;
    return modified ? ldexp(fabs(rho), 2 * z_exponent - exponent) : 0;
}
