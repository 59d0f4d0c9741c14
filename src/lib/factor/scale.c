#include "factor/scale.h"

#include "base/error.h"
#include "base/util.h"

#include <float.h>
#include <math.h>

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

int ts_band_exponent(const struct ts_band *band)
{
    double largest = 0;
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= ts_min(band->width, band->n - 1 - j); k++)
            largest = ts_larger(largest, ts_band_magnitude(band, j, k));
    return largest > 0 ? ilogb(largest) : 0;
}

/* Each phase is the one before, turned by a link and brought back to the unit circle. Only the
 * ratio of neighbours matters, so errors do not add up along the diagonal. */
void ts_find_phases(int64_t n, const double *e, double *phases)
{
    double x = 1;
    double y = 0;
    for (int64_t i = 0; i < n; i++) {
        phases[2 * i] = x;
        phases[2 * i + 1] = y;
        if (i + 1 == n)
            break;
        const double *link = e + 2 * i;
        const double larger = fmax(fabs(link[0]), fabs(link[1]));
        const double a = larger > 0 ? link[0] / larger : 1;
        const double b = larger > 0 ? link[1] / larger : 0;
        const double turned[] = {x * a - y * b, x * b + y * a};
        const double length = sqrt(turned[0] * turned[0] + turned[1] * turned[1]);
        x = turned[0] / length;
        y = turned[1] / length;
    }
}
