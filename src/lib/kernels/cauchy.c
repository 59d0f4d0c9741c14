/* Entries of Cauchy-like matrices, and sums of them. Lanes run over the targets. */
#include "kernels/variant.h"

/* Terms are added in runs of this many, and the runs without rounding error. The squares have runs
 * of three: after a large one all the small ones would be lost, and every norm would be too low. */
enum { RUN = 33 };

/* A product with vectors adds its runs as they come, like the panel kernel. */
enum { LINEAR_RUN = 96 };

void KERNEL(cauchy)(const struct ts_points *x, const struct ts_points *y, double sign, double *out,
                    int64_t ld)
{
    const struct ts_points rows = *x;
    for (int64_t j = 0; j < y->count; j += LANES) {
        const int64_t left = y->count - j;
        const vec base = v_load_some(y->base + j, left);
        const vec offset = v_load_optional(y->offset, j, left);
        const vec weight = y->weight ? sign * v_load_some(y->weight + j, left) : v_all(sign);
        for (int64_t i = 0; i < rows.count; i++) {
            const vec difference = (rows.base[i] - base) + (ts_offset(&rows, i) - offset);
            v_store_some(out + i * ld + j, rows.weight[i] * weight * v_inverse(difference), left);
        }
    }
}

/* The divider works beside the multipliers. */
INLINE void add_pole(const struct ts_charges *charge, int64_t i, vec distance, vec *run,
                     const bool by_divider)
{
    const vec inverse = by_divider ? 1 / distance : v_inverse(distance);
    run[0] = v_fma(v_all(charge->channel[0][i]), inverse, run[0]);
    run[1] = v_fma(v_all(charge->channel[1][i]), inverse, run[1]);
    run[2] = v_fma(charge->channel[2][i] * inverse, inverse, run[2]);
}

/* Distances are scaled by a power of two for each root, which keeps them from 1 up. */
void KERNEL(sums)(const struct ts_points *poles, const struct ts_charges *charges,
                  const struct ts_points *roots, double *const *sums)
{
    const struct ts_points from = *poles;
    const struct ts_charges charge = *charges;
    for (int64_t j = 0; j < roots->count; j += LANES) {
        const int64_t left = roots->count - j;
        const vec base = v_load_some(roots->base + j, left);
        const vec offset = v_load_some(roots->offset + j, left);
        const vec scale = v_normaliser(offset);
        const vec minus_offset = -offset * scale;
        struct v_total total[TS_CHANNELS] = {{{0}, {0}}};
        for (int64_t first = 0; first < from.count; first += RUN) {
            vec run[TS_CHANNELS] = {{0}};
            const int64_t end = ts_min(first + RUN, from.count);
            int64_t i = first;
            for (; i + 3 <= end; i += 3) {
                UNROLL
                for (int k = 0; k < 3; k++)
                    add_pole(&charge, i + k, v_fma(from.base[i + k] - base, scale, minus_offset),
                             run, k == 0);
                v_add_to(&total[2], run[2]);
                run[2] = v_all(0);
            }
            for (; i < end; i++)
                add_pole(&charge, i, v_fma(from.base[i] - base, scale, minus_offset), run, false);
            UNROLL
            for (int c = 0; c < TS_CHANNELS; c++)
                v_add_to(&total[c], run[c]);
        }
        const vec in_units = scale * (1 / TS_NORM_UNIT);
        UNROLL
        for (int c = 0; c < TS_CHANNELS; c++) {
            const vec sum = total[c].sum + total[c].error;
            v_store_some(sums[c] + j,
                         v_load_some(sums[c] + j, left) +
                             (c < 2 ? sum * scale : sum * in_units * in_units),
                         left);
        }
    }
}

/* Four terms share an inversion, where their distances keep its product in range. */
INLINE void add_terms(const struct ts_points *from, const struct ts_charges *charges,
                      struct ts_range run, const vec target[2], bool shared, vec *sum,
                      const int channels, const bool at_roots)
{
    int64_t i = run.first;
    for (; shared && i + 4 <= run.end; i += 4) {
        vec d[4];
        UNROLL
        for (int k = 0; k < 4; k++)
            d[k] = at_roots ? (from->base[i + k] - target[0]) + from->offset[i + k]
                            : (from->base[i + k] - target[0]) - target[1];
        UNROLL
        for (int c = 0; c < channels; c++)
            sum[c] = v_add_quotients(charges->channel[c] + i, d, sum[c], false);
    }
    for (; i < run.end; i++) {
        const vec inverse =
            v_inverse((from->base[i] - target[0]) + (ts_offset(from, i) - target[1]));
        UNROLL
        for (int c = 0; c < channels; c++)
            sum[c] = v_fma(v_all(charges->channel[c][i]), inverse, sum[c]);
    }
}

INLINE void linear_sums(const struct ts_near_field *near, double *const *sums, const int channels,
                        const bool at_roots)
{
    const struct ts_near_field p = *near;
    for (int64_t j = 0; j < p.targets.count; j += LANES) {
        const int64_t left = p.targets.count - j;
        const vec target[] = {v_load_some(p.targets.base + j, left),
                              v_load_optional(p.targets.offset, j, left)};
        vec total[2] = {v_load_some(sums[0] + j, left), v_load_some(sums[channels - 1] + j, left)};
        for (const struct ts_range *r = p.ranges; r < p.ranges + p.range_count; r++)
            for (int64_t first = r->first; first < r->end; first += LINEAR_RUN) {
                vec sum[2] = {{0}};
                add_terms(&p.sources, &p.charges,
                          (struct ts_range){first, ts_min(first + LINEAR_RUN, r->end)}, target,
                          p.tame, sum, channels, at_roots);
                total[0] += sum[0];
                total[1] += sum[1];
            }
        UNROLL
        for (int c = 0; c < channels; c++)
            v_store_some(sums[c] + j, total[c], left);
    }
}

void KERNEL(linear_sums)(const struct ts_near_field *near, int channels, double *const *sums)
{
    if (near->sources.offset)
        channels == 1 ? linear_sums(near, sums, 1, true) : linear_sums(near, sums, 2, true);
    else
        channels == 1 ? linear_sums(near, sums, 1, false) : linear_sums(near, sums, 2, false);
}
