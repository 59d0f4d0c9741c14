/* The last steps of a merge's passes, which turn its sums into the weights of poles and roots. */
#include "kernels/variant.h"

/* Taylor's series around the nearest multiple of log 2. */
INLINE vec v_exp(vec x)
{
    static const double rounder = 0x1.8p52;
    static const double log_2[] = {0x1.62e42fee00000p-1, 0x1.a39ef35793c76p-33};
    static const double inverse_factorial[] = {1.0 / 6227020800,
                                               1.0 / 479001600,
                                               1.0 / 39916800,
                                               1.0 / 3628800,
                                               1.0 / 362880,
                                               1.0 / 40320,
                                               1.0 / 5040,
                                               1.0 / 720,
                                               1.0 / 120,
                                               1.0 / 24,
                                               1.0 / 6,
                                               1.0 / 2,
                                               1,
                                               1};
    const vec rounded = x * M_LOG2E + rounder;
    const vec k = rounded - rounder;
    const vec rest = (x - k * log_2[0]) - k * log_2[1];
    vec sum = v_all(0);
    UNROLL
    for (size_t m = 0; m < sizeof inverse_factorial / sizeof *inverse_factorial; m++)
        sum = v_fma(sum, rest, v_all(inverse_factorial[m]));
    return sum * (vec)((((mask)rounded - (mask)v_all(rounder)) + 1023) << 52);
}

void KERNEL(exponentiate)(int64_t count, double factor, double *x)
{
    for (int64_t i = 0; i < count; i += LANES)
        v_store_some(x + i, factor * v_exp(v_load_some(x + i, count - i)), count - i);
}

INLINE void scale_rows(double *const *rows, int64_t i, int64_t left, vec factor)
{
    v_store_some(rows[0] + i, v_load_some(rows[0] + i, left) * factor, left);
    v_store_some(rows[1] + i, v_load_some(rows[1] + i, left) * factor, left);
}

void KERNEL(weigh_poles)(int64_t count, double *const *channels, double *z)
{
    for (int64_t i = 0; i < count; i += LANES) {
        const int64_t left = count - i;
        const mask sign = (mask)v_load_some(z + i, left) & INT64_MIN;
        const vec root = (vec)((mask)v_sqrt(v_load_some(channels[2] + i, left)) | sign);
        v_store_some(z + i, root, left);
        v_store_some(channels[2] + i, root * root, left);
        scale_rows(channels, i, left, root);
    }
}

void KERNEL(weigh_roots)(int64_t count, double *const *sums)
{
    for (int64_t j = 0; j < count; j += LANES) {
        const vec scale = (1 / TS_NORM_UNIT) / v_sqrt(v_load_some(sums[2] + j, count - j));
        v_store_some(sums[2] + j, scale, count - j);
        scale_rows(sums, j, count - j, scale);
    }
}
