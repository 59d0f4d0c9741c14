/* Polynomial interpolation at the Chebyshev nodes of a box. */
#include "kernels/variant.h"

/* Recurrences run on several vectors of points at once, as many as the registers hold. */
enum { VECTORS = TS_ORDER / LANES, FEW_STRANDS = 3, STRANDS = LANES == 8 ? 6 : 4 };

/* Added to x - node, it changes only a difference of exactly 0, and makes that node prevail. A
 * smaller one would underflow with the charges of graded poles. */
static const double nudge = 1e-34;

INLINE vec unit_position(struct ts_interval interval, vec base, vec offset)
{
    return ((base - interval.base) + offset) / interval.radius - 1;
}

INLINE vec positions(struct ts_interval interval, const struct ts_points *points, int64_t first)
{
    const int64_t left = points->count - first;
    return unit_position(interval, v_load_some(points->base + first, left),
                         v_load_optional(points->offset, first, left));
}

/* The Lagrange polynomials at x are the terms times the result. */
INLINE double barycentric(double x, vec *terms)
{
    vec sum = v_all(0);
    UNROLL
    for (int64_t v = 0; v < VECTORS; v++) {
        terms[v] = v_load(ts_chebyshev.weight + v * LANES) *
                   v_inverse((x - v_load(ts_chebyshev.node + v * LANES)) + nudge);
        sum += terms[v];
    }
    return 1 / v_sum(sum);
}

void KERNEL(lagrange)(struct ts_interval interval, const struct ts_points *points, double *out)
{
    for (int64_t first = 0; first < points->count; first += LANES) {
        const vec x = positions(interval, points, first);
        for (int64_t i = first; i < ts_min(first + LANES, points->count); i++) {
            vec terms[VECTORS];
            const double scale =
                barycentric(x[i - first], terms) * (points->weight ? points->weight[i] : 1);
            UNROLL
            for (int64_t v = 0; v < VECTORS; v++)
                v_store(out + i * TS_ORDER + v * LANES, terms[v] * scale);
        }
    }
}

/* out = sum_i in[i] * table[i] */
INLINE void transform(const double table[TS_ORDER][TS_ORDER], const double *in, double *out)
{
    vec sum[2][VECTORS] = {{{0}}};
    for (int i = TS_ORDER - 2; i >= 0; i -= 2) {
        UNROLL
        for (int64_t k = 0; k < (int64_t)2 * VECTORS; k++)
            sum[k % 2][k / 2] = v_fma(v_all(in[i + k % 2]),
                                      v_load(table[i + k % 2] + k / 2 * LANES), sum[k % 2][k / 2]);
    }
    UNROLL
    for (int64_t v = 0; v < VECTORS; v++)
        v_store(out + v * LANES, sum[0][v] + sum[1][v]);
}

/* Vectors past the last point repeat the first. */
INLINE void load_positions(struct ts_interval interval, const struct ts_points *points,
                           int64_t first, vec *x, const int strands)
{
    UNROLL
    for (int64_t v = 0; v < strands; v++)
        x[v] = v == 0 || first + v * LANES < points->count
                   ? positions(interval, points, first + v * LANES)
                   : x[0];
}

/* Adds up the charges times each Chebyshev polynomial, which obey the polynomials' recurrence. */
INLINE void add_moments(const vec *x, const double *charge, int64_t count, bool add, vec *sum)
{
    vec even[STRANDS];
    vec odd[STRANDS];
    UNROLL
    for (int64_t v = 0; v < STRANDS; v++) {
        const int64_t left = count - v * LANES;
        even[v] = left > 0 ? v_load_padded(charge + v * LANES, left) : v_all(0);
        odd[v] = even[v] * x[v];
    }
    for (int m = 0; m < TS_ORDER; m += 2) {
        vec total[2] = {even[0], odd[0]};
        UNROLL
        for (int v = 0; v < STRANDS; v++) {
            total[0] = v > 0 ? total[0] + even[v] : total[0];
            total[1] = v > 0 ? total[1] + odd[v] : total[1];
            even[v] = v_fma(2 * x[v], odd[v], -even[v]);
            odd[v] = v_fma(2 * x[v], even[v], -odd[v]);
        }
        sum[m] = add ? sum[m] + total[0] : total[0];
        sum[m + 1] = add ? sum[m + 1] + total[1] : total[1];
    }
}

/* Turns those sums into charges at the nodes. */
void KERNEL(anterpolate)(struct ts_interval interval, const struct ts_points *points,
                         const struct ts_charges *charges, int channels, double *moments)
{
    vec sum[TS_CHANNELS][TS_ORDER];
    for (int64_t first = 0; first < points->count; first += (int64_t)STRANDS * LANES) {
        vec x[STRANDS];
        load_positions(interval, points, first, x, STRANDS);
        for (int c = 0; c < channels; c++)
            add_moments(x, charges->channel[c] + first, points->count - first, first > 0, sum[c]);
    }
    for (int64_t c = 0; c < channels; c++) {
        double totals[TS_ORDER];
        UNROLL
        for (int m = 0; m < TS_ORDER; m += LANES)
            v_store(totals + m, v_sums(sum[c] + m));
        transform(ts_chebyshev.transform, totals, moments + c * TS_ORDER);
    }
}

/* Transforms the departure from a central value, so that a nearly constant field gathers almost no
 * rounding error on its way down the tree. */
void KERNEL(series)(double *values)
{
    const double centre = values[TS_ORDER / 2];
    double departure[TS_ORDER];
    UNROLL
    for (int k = 0; k < TS_ORDER; k += LANES)
        v_store(departure + k, v_load(values + k) - centre);
    transform(ts_chebyshev.transposed, departure, values);
    values[0] += centre;
}

/* Clenshaw's recurrence. */
INLINE void interpolate(struct ts_interval interval, const double *series,
                        const struct ts_points *points, double *const *sums, const int channels,
                        const int strands)
{
    for (int64_t first = 0; first < points->count; first += (int64_t)strands * LANES) {
        vec x[STRANDS];
        vec next[TS_CHANNELS * STRANDS];
        vec after[TS_CHANNELS * STRANDS];
        load_positions(interval, points, first, x, strands);
        UNROLL
        for (int k = 0; k < channels * strands; k++) {
            next[k] = v_all(series[k / strands * TS_ORDER + TS_ORDER - 1]);
            after[k] = v_all(0);
        }
        for (int m = TS_ORDER - 2; m > 0; m -= 2) {
            UNROLL
            for (int k = 0; k < channels * strands; k++) {
                const int own = k / strands * TS_ORDER + m;
                after[k] = v_fma(2 * x[k % strands], next[k], series[own] - after[k]);
                next[k] = v_fma(2 * x[k % strands], after[k], series[own - 1] - next[k]);
            }
        }
        UNROLL
        for (int64_t k = 0; k < (int64_t)channels * strands; k++) {
            const int64_t i = first + k % strands * LANES;
            if (i < points->count)
                v_store_some(sums[k / strands] + i,
                             series[k / strands * TS_ORDER] +
                                 v_fma(x[k % strands], next[k], -after[k]),
                             points->count - i);
        }
    }
}

void KERNEL(interpolate)(struct ts_interval interval, const double *series, int channels,
                         const struct ts_points *points, double *const *sums)
{
    if (channels == 1 && points->count > (int64_t)FEW_STRANDS * LANES)
        interpolate(interval, series, points, sums, 1, STRANDS);
    else if (channels == 1)
        interpolate(interval, series, points, sums, 1, FEW_STRANDS);
    else if (channels == 2)
        interpolate(interval, series, points, sums, 2, FEW_STRANDS);
    else
        interpolate(interval, series, points, sums, TS_CHANNELS, FEW_STRANDS);
}

/* With the divided differences D_m = (T_m(b) - T_m(a)) / (b - a), which obey
 * D_{m+1} = 2 b D_m + 2 T_m(a) - D_{m-1}, the integral of T_m from a to b is
 * (b - a) (D_{m+1} / (m + 1) - D_{m-1} / (m - 1)) / 2: nothing cancels, however close a and b. */
void KERNEL(integrate)(struct ts_interval interval, const double *pole,
                       const struct ts_points *roots, double *moments)
{
    vec weighted[TS_ORDER + 1] = {{0}};
    for (int64_t first = 0; first < roots->count; first += LANES) {
        const int64_t left = roots->count - first;
        const vec from = v_load_some(pole + first, left);
        const vec length = v_select(v_lanes() < (double)left,
                                    (v_load_some(roots->base + first, left) - from) +
                                        v_load_some(roots->offset + first, left),
                                    v_all(0));
        const vec a = unit_position(interval, from, v_all(0));
        const vec b = positions(interval, roots, first);
        vec t[2] = {v_all(1), a};
        vec d[2] = {v_all(0), v_all(1)};
        for (int m = 1; m <= TS_ORDER; m++) {
            weighted[m] = v_fma(length, d[1], weighted[m]);
            const vec next_d = v_fma(2 * b, d[1], 2 * t[1] - d[0]);
            const vec next_t = v_fma(2 * a, t[1], -t[0]);
            d[0] = d[1];
            d[1] = next_d;
            t[0] = t[1];
            t[1] = next_t;
        }
    }
    double part[TS_ORDER + 1] = {0};
    UNROLL
    for (int m = 1; m <= TS_ORDER; m += LANES)
        v_store(part + m, v_sums(weighted + m) / (v_lanes() + (double)m));
    double integral[TS_ORDER] = {part[1]};
    for (int m = 1; m < TS_ORDER; m++)
        integral[m] = (part[m + 1] - part[m - 1]) / 2;
    transform(ts_chebyshev.transform, integral, moments);
}
