/* From the nodes of one box to those of a well separated one. Distances are scaled to about 1, so
 * four of them can share an inversion. */
#include "kernels/variant.h"

enum { VECTORS = TS_ORDER / LANES };

INLINE void add_channels(const double *q, const vec *d, vec *sum)
{
    const vec low = d[0] * d[1];
    const vec high = d[2] * d[3];
    const vec all = 1 / (low * high);
    const vec pair[] = {all * high, all * low};
    UNROLL
    for (int i = 0; i < 4; i++) {
        const vec inverse = pair[i / 2] * d[i ^ 1];
        sum[0] = v_fma(v_all(q[i]), inverse, sum[0]);
        sum[1] = v_fma(v_all(q[i + TS_ORDER]), inverse, sum[1]);
        sum[2] = v_fma(q[i + 2 * TS_ORDER] * inverse, inverse, sum[2]);
    }
}

INLINE void translate(struct ts_interval source, const double *moments, struct ts_interval target,
                      double *values, const int channels)
{
    const double distance = (source.base - target.base) + (source.radius - target.radius);
    const vec scale = v_normaliser(v_all(distance));
    const int64_t linear = channels < TS_CHANNELS ? channels : 0;
    double from[TS_ORDER];
    vec to[VECTORS];
    vec sum[VECTORS][TS_CHANNELS] = {{{0}}};
    UNROLL
    for (int64_t v = 0; v < VECTORS; v++) {
        const vec node = v_load(ts_chebyshev.node + v * LANES) * scale;
        v_store(from + v * LANES, v_fma(node, v_all(source.radius), distance * scale));
        to[v] = node * target.radius;
    }
    for (int64_t s = 0; s < TS_ORDER; s += 4) {
        UNROLL
        for (int64_t v = 0; v < VECTORS; v++) {
            const vec d[] = {from[s] - to[v], from[s + 1] - to[v], from[s + 2] - to[v],
                             from[s + 3] - to[v]};
            UNROLL
            for (int64_t c = 0; c < linear; c++)
                sum[v][c] = v_add_quotients(moments + c * TS_ORDER + s, d, sum[v][c], v % 3 == 0);
            if (channels == TS_CHANNELS)
                add_channels(moments + s, d, sum[v]);
        }
    }
    const vec in_units = scale * (1 / TS_NORM_UNIT);
    UNROLL
    for (int64_t k = 0; k < (int64_t)channels * VECTORS; k++) {
        const vec own = sum[k % VECTORS][k / VECTORS];
        v_store(values + k * LANES,
                v_load(values + k * LANES) +
                    (k / VECTORS < 2 ? own * scale : own * in_units * in_units));
    }
}

void KERNEL(translate)(struct ts_interval source, const double *moments, int channels,
                       struct ts_interval target, double *values)
{
    if (channels == 1)
        translate(source, moments, target, values, 1);
    else if (channels == 2)
        translate(source, moments, target, values, 2);
    else
        translate(source, moments, target, values, TS_CHANNELS);
}
