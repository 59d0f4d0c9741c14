/* The vector type and its operations for the instruction set being compiled: TS_AVX512, TS_AVX2,
 * or else two lanes of whatever the compiler targets. */
#ifndef TS_VECTOR_H
#define TS_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(TS_AVX512)
#include <immintrin.h>
#define LANES 8
#define KERNEL(name) ts_##name##_avx512
#define ISA_NAME "avx512"
#elif defined(TS_AVX2)
#include <immintrin.h>
#define LANES 4
#define KERNEL(name) ts_##name##_avx2
#define ISA_NAME "avx2"
#else
#define LANES 2
#define KERNEL(name) ts_##name##_portable
#define ISA_NAME "portable"
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 32")

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t mask __attribute__((vector_size(LANES * sizeof(double))));

INLINE vec v_all(double x)
{
    return x - (vec){0};
}

INLINE vec v_load(const double *from)
{
    vec x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void v_store(double *to, vec x)
{
    memcpy(to, &x, sizeof x);
}

/* 0, 1, 2, ... */
INLINE vec v_lanes(void)
{
    static const double lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return v_load(lanes);
}

INLINE vec v_abs(vec x)
{
    return (vec)((mask)x & INT64_MAX);
}

#if defined(TS_AVX512)

INLINE vec v_fma(vec a, vec b, vec c)
{
    return _mm512_fmadd_pd(a, b, c);
}

/* 1 / x to 14 bits or more. */
INLINE vec v_rough_inverse(vec x)
{
    return _mm512_rcp14_pd(x);
}

/* 1 / x within an ulp, for x whose inverse is finite and normal. Two Newton steps take less than
 * half the time of Intel's divider. */
INLINE vec v_inverse(vec x)
{
    const vec rough = v_rough_inverse(x);
    const vec better = v_fma(_mm512_fnmadd_pd(x, rough, v_all(1)), rough, rough);
    return v_fma(_mm512_fnmadd_pd(x, better, v_all(1)), better, better);
}

INLINE vec v_sqrt(vec x)
{
    return _mm512_sqrt_pd(x);
}

INLINE vec v_max(vec a, vec b)
{
    return _mm512_max_pd(a, b);
}

INLINE vec v_select(mask condition, vec yes, vec no)
{
    return _mm512_mask_blend_pd(_mm512_movepi64_mask((__m512i)condition), no, yes);
}

/* Bit i is lane i. */
INLINE unsigned v_bits(mask condition)
{
    return _mm512_movepi64_mask((__m512i)condition);
}

INLINE double v_sum(vec x)
{
    return _mm512_reduce_add_pd(x);
}

INLINE double v_largest(vec x)
{
    return _mm512_reduce_max_pd(x);
}

INLINE __mmask8 v_first(int64_t count)
{
    return count >= LANES ? 0xff : (__mmask8)((1U << count) - 1);
}

/* Lanes past `count` repeat the first, so that they compute something harmless. */
INLINE vec v_load_some(const double *from, int64_t count)
{
    return _mm512_mask_loadu_pd(v_all(*from), v_first(count), from);
}

/* Lanes past `count` are 0. */
INLINE vec v_load_padded(const double *from, int64_t count)
{
    return _mm512_maskz_loadu_pd(v_first(count), from);
}

INLINE void v_store_some(double *to, vec x, int64_t count)
{
    _mm512_mask_storeu_pd(to, v_first(count), x);
}

#else

#if defined(TS_AVX2)

INLINE vec v_fma(vec a, vec b, vec c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE vec v_sqrt(vec x)
{
    return _mm256_sqrt_pd(x);
}

INLINE vec v_max(vec a, vec b)
{
    return _mm256_max_pd(a, b);
}

INLINE vec v_select(mask condition, vec yes, vec no)
{
    return _mm256_blendv_pd(no, yes, (vec)condition);
}

INLINE unsigned v_bits(mask condition)
{
    return (unsigned)_mm256_movemask_pd((vec)condition);
}

#else

INLINE vec v_fma(vec a, vec b, vec c)
{
    return a * b + c;
}

INLINE vec v_sqrt(vec x)
{
    return (vec){sqrt(x[0]), sqrt(x[1])};
}

INLINE vec v_select(mask condition, vec yes, vec no)
{
    return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}

INLINE vec v_max(vec a, vec b)
{
    return v_select(a > b, a, b);
}

INLINE unsigned v_bits(mask condition)
{
    return (unsigned)((condition[0] & 1) | (condition[1] & 2));
}

#endif

INLINE vec v_rough_inverse(vec x)
{
    return 1 / x;
}

INLINE vec v_inverse(vec x)
{
    return 1 / x;
}

INLINE double v_sum(vec x)
{
    double sum = x[0];
    UNROLL
    for (int i = 1; i < LANES; i++)
        sum += x[i];
    return sum;
}

INLINE double v_largest(vec x)
{
    double largest = x[0];
    UNROLL
    for (int i = 1; i < LANES; i++)
        largest = x[i] > largest ? x[i] : largest;
    return largest;
}

INLINE vec v_load_some(const double *from, int64_t count)
{
    if (count >= LANES)
        return v_load(from);
    vec x = v_all(*from);
    UNROLL
    for (int i = 1; i < LANES - 1; i++)
        x[i] = from[i < count ? i : 0];
    return x;
}

INLINE vec v_load_padded(const double *from, int64_t count)
{
    if (count >= LANES)
        return v_load(from);
    vec x = v_all(0);
    UNROLL
    for (int i = 0; i < LANES - 1; i++)
        x[i] = i < count ? from[i] : 0;
    return x;
}

INLINE void v_store_some(double *to, vec x, int64_t count)
{
    if (count >= LANES) {
        v_store(to, x);
        return;
    }
    UNROLL
    for (int i = 0; i < LANES - 1; i++)
        if (i < count)
            to[i] = x[i];
}

#endif

/* The power of two that takes |x|, a normal number, into [1, 2). */
INLINE vec v_normaliser(vec x)
{
    return (vec)((INT64_C(0x7fe) << 52) - ((mask)x & (INT64_C(0x7ff) << 52)));
}

/* Adds four q[i] / d[i], over one denominator. The divider works beside the multipliers, and can
 * take a third of the calls. */
INLINE vec v_add_quotients(const double *q, const vec *d, vec sum, const bool by_divider)
{
    const vec low = d[0] * d[1];
    const vec high = d[2] * d[3];
    const vec numerator = v_fma(v_fma(v_all(q[0]), d[1], q[1] * d[0]), high,
                                v_fma(v_all(q[2]), d[3], q[3] * d[2]) * low);
    return v_fma(numerator, by_divider ? 1 / (low * high) : v_inverse(low * high), sum);
}

/* A sum and its rounding errors, which over many terms could all have one sign. */
struct v_total {
    vec sum, error;
};

INLINE void v_add_to(struct v_total *total, vec term)
{
    const vec sum = total->sum + term;
    const vec taken = sum - total->sum;
    total->error += (total->sum - (sum - taken)) + (term - taken);
    total->sum = sum;
}

/* To an aligned address, past the cache where the instruction set can. */
INLINE void v_stream(double *to, vec x)
{
#if defined(TS_AVX512)
    _mm512_stream_pd(to, x);
#elif defined(TS_AVX2)
    _mm256_stream_pd(to, x);
#else
    v_store(to, x);
#endif
}

/* A square block is transposed by log2(LANES) rounds of perfect shuffles. */
INLINE void v_transpose(vec *x)
{
#if LANES == 8
#define LOW 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH 4, 12, 5, 13, 6, 14, 7, 15
#elif LANES == 4
#define LOW 0, 4, 1, 5
#define HIGH 2, 6, 3, 7
#else
#define LOW 0, 2
#define HIGH 1, 3
#endif
#ifdef __clang__
#define SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (mask){lanes})
#endif
    UNROLL
    for (int round = 1; round < LANES; round *= 2) {
        vec y[LANES];
        UNROLL
        for (int64_t i = 0; i < LANES / 2; i++) {
            y[2 * i] = SHUFFLE(x[i], x[i + LANES / 2], LOW);
            y[2 * i + 1] = SHUFFLE(x[i], x[i + LANES / 2], HIGH);
        }
        UNROLL
        for (int i = 0; i < LANES; i++)
            x[i] = y[i];
    }
}

/* Lane i is the sum of x[i]. */
INLINE vec v_sums(const vec *x)
{
    vec y[LANES];
    memcpy(y, x, sizeof y);
    UNROLL
    for (int64_t count = LANES / 2; count > 0; count /= 2) {
        UNROLL
        for (int64_t i = 0; i < count; i++)
            y[i] = SHUFFLE(y[i], y[i + count], LOW) + SHUFFLE(y[i], y[i + count], HIGH);
    }
    return y[0];
}

/* For arrays in which NULL stands for zeros. */
INLINE vec v_load_optional(const double *array, int64_t first, int64_t count)
{
    return array ? v_load_some(array + first, count) : v_all(0);
}

/* Multiplies complex numbers, in pairs of lanes, by c + is. */
INLINE vec v_turn(vec x, double c, double s)
{
    vec swapped = x;
    vec sign = x;
    UNROLL
    for (int k = 0; k < LANES; k++) {
        swapped[k] = x[k ^ 1];
        sign[k] = k % 2 ? 1 : -1;
    }
    return v_fma(v_all(c), x, s * sign * swapped);
}

#endif
