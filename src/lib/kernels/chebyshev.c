/* Polynomial interpolation at the Chebyshev nodes of a box, in barycentric form. */
#include "kernels/variant.h"

enum { VECTORS = TS_ORDER / LANES };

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

void KERNEL(anterpolate)(struct ts_interval interval, const struct ts_points *points,
                         const struct ts_charges *charges, double *moments)
{
    vec sum[TS_CHANNELS][VECTORS] = {{{0}}};
    for (int64_t first = 0; first < points->count; first += LANES) {
        const vec x = positions(interval, points, first);
        for (int64_t i = first; i < ts_min(first + LANES, points->count); i++) {
            vec terms[VECTORS];
            const double scale = barycentric(x[i - first], terms);
            UNROLL
            for (int c = 0; c < TS_CHANNELS; c++) {
                UNROLL
                for (int v = 0; v < VECTORS; v++)
                    sum[c][v] = v_fma(terms[v], v_all(scale * charges->channel[c][i]), sum[c][v]);
            }
        }
    }
    for (int64_t c = 0; c < TS_CHANNELS; c++)
        for (int64_t v = 0; v < VECTORS; v++) {
            double *to = moments + c * TS_ORDER + v * LANES;
            v_store(to, v_load(to) + sum[c][v]);
        }
}

/* Interpolates the departure from a central value, so that a nearly constant field gathers almost
 * no rounding error on its way down the tree. */
void KERNEL(interpolate)(struct ts_interval interval, const double *values,
                         const struct ts_points *points, double *const *sums)
{
    const double *centre = values + TS_ORDER / 2;
    for (int64_t first = 0; first < points->count; first += LANES) {
        const vec x = positions(interval, points, first);
        vec sum[TS_CHANNELS] = {{0}};
        vec denominator = v_all(0);
        for (int64_t k = 0; k < TS_ORDER; k++) {
            const vec term = ts_chebyshev.weight[k] * v_inverse((x - ts_chebyshev.node[k]) + nudge);
            denominator += term;
            UNROLL
            for (int64_t c = 0; c < TS_CHANNELS; c++)
                sum[c] =
                    v_fma(term, v_all(values[c * TS_ORDER + k] - centre[c * TS_ORDER]), sum[c]);
        }
        UNROLL
        for (int64_t c = 0; c < TS_CHANNELS; c++)
            v_store_some(sums[c] + first, centre[c * TS_ORDER] + sum[c] / denominator,
                         points->count - first);
    }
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
    for (int m = 1; m <= TS_ORDER; m++)
        part[m] = v_sum(weighted[m]) / m;
    vec sum[VECTORS] = {{0}};
    for (int m = TS_ORDER - 1; m >= 0; m--) {
        const double integral = m == 0 ? part[1] : (part[m + 1] - part[m - 1]) / 2;
        UNROLL
        for (int64_t v = 0; v < VECTORS; v++)
            sum[v] = v_fma(v_all(integral), v_load(ts_chebyshev.transform[m] + v * LANES), sum[v]);
    }
    memcpy(moments, sum, sizeof sum);
}
