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

void KERNEL(sums)(const struct ts_points *sources, const struct ts_charges *charges,
                  const struct ts_points *targets, double *const *sums)
{
    const struct ts_points from = *sources;
    const struct ts_charges charge = *charges;
    for (int64_t j = 0; j < targets->count; j += LANES) {
        const int64_t left = targets->count - j;
        const vec base = v_load_some(targets->base + j, left);
        const vec offset = v_load_optional(targets->offset, j, left);
        struct v_total total[TS_CHANNELS] = {{{0}, {0}}};
        for (int64_t first = 0; first < from.count; first += RUN) {
            vec run[TS_CHANNELS] = {{0}};
            for (int64_t i = first; i < ts_min(first + RUN, from.count); i++) {
                const vec inverse =
                    v_inverse((from.base[i] - base) + (ts_offset(&from, i) - offset));
                run[0] = v_fma(v_all(charge.channel[0][i]), inverse, run[0]);
                run[1] = v_fma(v_all(charge.channel[1][i]), inverse, run[1]);
                run[2] = v_fma(charge.channel[2][i] * inverse,
                               inverse * (1 / (TS_NORM_UNIT * TS_NORM_UNIT)), run[2]);
            }
            UNROLL
            for (int c = 0; c < TS_CHANNELS; c++)
                v_add_to(&total[c], run[c]);
        }
        UNROLL
        for (int c = 0; c < TS_CHANNELS; c++)
            v_store_some(sums[c] + j,
                         v_load_some(sums[c] + j, left) + (total[c].sum + total[c].error), left);
    }
}

/* Each factor has a division of its own. Products of evenly spaced differences round with a bias,
 * which the last pole would gather from every other. So do factors very near to 1, whose logarithms
 * are added instead. The factors above 1 come first, so that graded poles cause no underflow. */
void KERNEL(lowner)(const double *pole, const struct ts_points *roots, struct ts_range sources,
                    struct ts_range targets, double *product)
{
    enum { LOGARITHMS = 1024 }; /* few enough for three terms of exp */
    static const double near_one = 0x1p26;
    for (int64_t i = targets.first; i < targets.end; i += LANES) {
        const int64_t left = targets.end - i;
        const vec target = v_load_some(pole + i, left);
        vec result = v_load_some(product + i - targets.first, left);
        for (int64_t end = sources.end; end > sources.first; end -= LOGARITHMS) {
            vec sum = v_all(0);
            for (int64_t j = end - 1; j >= ts_max(end - LOGARITHMS, sources.first); j--) {
                const vec gap = pole[j] - target;
                const double length = (roots->base[j] - pole[j]) + roots->offset[j];
                const vec whole = (roots->base[j] - target) + roots->offset[j];
                const mask small = v_abs(gap) > length * near_one;
                const vec ratio =
                    v_select(small, v_all(length), whole) / v_select(gap == 0, v_all(1), gap);
                sum += v_select(small, v_fma(-0.5 * ratio, ratio, ratio), v_all(0));
                result *= v_select(small, v_all(1), ratio);
            }
            result = v_fma(result, v_fma(sum * sum, 0.5 + sum * (1.0 / 6), sum), result);
        }
        v_store_some(product + i - targets.first, result, left);
    }
}
