/* Entries of Cauchy-like matrices, and sums and products of them. Lanes run over the targets. */
#include "kernels/variant.h"

/* Terms are added in runs of this many, and the runs without rounding error. */
enum { RUN = 32 };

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
            for (int64_t i = first; i < ts_min(first + RUN, from.count); i++) {
                const vec inverse = v_inverse(v_fma(from.base[i] - base, scale, minus_offset));
                run[0] = v_fma(v_all(charge.channel[0][i]), inverse, run[0]);
                run[1] = v_fma(v_all(charge.channel[1][i]), inverse, run[1]);
                run[2] = v_fma(charge.channel[2][i] * inverse, inverse, run[2]);
            }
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

/* A factor of Löwner's product is near to 1 if its pole is this many times further from the target
 * than from its root. */
static const double near_one = 0x1p26;

static int64_t count_near_one(const double *pole, const struct ts_points *roots,
                              struct ts_range sources, struct ts_range targets)
{
    const double span =
        pole[ts_max(sources.end, targets.end) - 1] - pole[ts_min(sources.first, targets.first)];
    int64_t count = 0;
    for (int64_t j = sources.first; j + LANES <= sources.end; j += LANES) {
        const vec length = (v_load(roots->base + j) - v_load(pole + j)) + v_load(roots->offset + j);
        count += v_bits(length * near_one < span) ? LANES : 0;
    }
    return count;
}

/* Each factor has a division of its own. Products of evenly spaced differences round with a bias,
 * which the last pole would gather from every other. The factors above 1 come first, so that graded
 * poles cause no underflow. */
INLINE vec multiply_factors(const double *pole, const struct ts_points *roots,
                            struct ts_range sources, vec target, vec result,
                            const bool with_logarithms)
{
    vec sum = v_all(0);
    for (int64_t j = sources.end - 1; j >= sources.first; j--) {
        const vec gap = pole[j] - target;
        const vec divisor = v_select(gap == 0, v_all(1), gap);
        const vec whole = (roots->base[j] - target) + roots->offset[j];
        if (!with_logarithms) {
            result *= whole / divisor;
            continue;
        }
        const double length = (roots->base[j] - pole[j]) + roots->offset[j];
        const mask small = v_abs(gap) > length * near_one;
        const vec ratio = v_select(small, v_all(length), whole) / divisor;
        sum += v_select(small, v_fma(-0.5 * ratio, ratio, ratio), v_all(0));
        result *= v_select(small, v_all(1), ratio);
    }
    return v_fma(result, v_fma(sum * sum, 0.5 + sum * (1.0 / 6), sum), result);
}

/* Factors near to 1 may all round the same way. If there are many, their logarithms are added
 * instead, few enough at a time for three terms of exp. */
void KERNEL(lowner)(const double *pole, const struct ts_points *roots, struct ts_range sources,
                    struct ts_range targets, double *product)
{
    enum { HARMLESS = 48, LOGARITHMS = 1024 };
    const bool harmless = count_near_one(pole, roots, sources, targets) <= HARMLESS;
    for (int64_t i = targets.first; i < targets.end; i += LANES) {
        const int64_t left = targets.end - i;
        const vec target = v_load_some(pole + i, left);
        vec result = v_load_some(product + i - targets.first, left);
        if (harmless)
            result = multiply_factors(pole, roots, sources, target, result, false);
        for (int64_t end = sources.end; !harmless && end > sources.first; end -= LOGARITHMS)
            result = multiply_factors(
                pole, roots, (struct ts_range){ts_max(end - LOGARITHMS, sources.first), end},
                target, result, true);
        v_store_some(product + i - targets.first, result, left);
    }
}
