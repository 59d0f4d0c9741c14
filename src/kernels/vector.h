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

/* For arrays in which NULL stands for zeros. */
INLINE vec v_load_optional(const double *array, int64_t first, int64_t count)
{
    return array ? v_load_some(array + first, count) : v_all(0);
}

#endif
