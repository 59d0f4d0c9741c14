/* Kernels on whole columns of a panel. */
#include "kernels/variant.h"

void KERNEL(rotate)(int64_t height, double c, double s, const double *const *in, double *const *out)
{
    const double *const x = in[0];
    const double *const y = in[1];
    double *const new_x = out[0];
    double *const new_y = out[1];
    for (int64_t i = 0; i < height; i += LANES) {
        const vec a = v_load(x + i);
        const vec b = v_load(y + i);
        v_store(new_x + i, v_fma(v_all(c), a, -s * b));
        v_store(new_y + i, v_fma(v_all(c), b, s * a));
    }
}

double KERNEL(project)(int64_t length, const double *direction, double *row, double *square)
{
    vec dot = v_all(0);
    for (int64_t i = 0; i < length; i += LANES)
        dot = v_fma(v_load(direction + i), v_load(row + i), dot);
    const double multiple = v_sum(dot);
    vec left = v_all(0);
    for (int64_t i = 0; i < length; i += LANES) {
        const vec x = v_fma(v_all(-multiple), v_load(direction + i), v_load(row + i));
        v_store(row + i, x);
        left = v_fma(x, x, left);
    }
    *square = v_sum(left);
    return multiple;
}

#if LANES == 2

void KERNEL(stream)(int64_t rows, const double *column, double *to)
{
    memcpy(to, column, (size_t)rows * sizeof *to);
}

void KERNEL(fence)(void)
{
}

#else

enum { LINE = 8 };

INLINE void copy_few(int64_t count, const double *from, double *to)
{
    for (int64_t i = 0; i < count; i += LANES)
        v_store_some(to + i, v_load_some(from + i, count - i), count - i);
}

/* Only whole cache lines bypass the cache: the lines at both ends are shared with other panels. */
void KERNEL(stream)(int64_t rows, const double *column, double *to)
{
    int64_t i = ts_min(rows, (int64_t)(-(uintptr_t)to / sizeof *to % LINE));
    copy_few(i, column, to);
    for (const int64_t end = i + (rows - i) / LINE * LINE; i < end; i += LANES) {
#if LANES == 8
        _mm512_stream_pd(to + i, v_load(column + i));
#else
        _mm256_stream_pd(to + i, v_load(column + i));
#endif
    }
    copy_few(rows - i, column + i, to + i);
}

void KERNEL(fence)(void)
{
    _mm_sfence();
}

#endif

/* A square block is transposed by log2(LANES) rounds of perfect shuffles. */
INLINE void transpose_block(vec *x)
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

void KERNEL(transpose)(int64_t rows, int64_t width, const double *const *columns, double *to,
                       int64_t ld)
{
    for (int64_t i = 0; i < rows; i += LANES)
        for (int64_t j = 0; j < width; j += LANES) {
            vec x[LANES];
            UNROLL
            for (int64_t k = 0; k < LANES; k++)
                x[k] = v_load(columns[ts_min(j + k, width - 1)] + i);
            transpose_block(x);
            UNROLL
            for (int64_t k = 0; k < LANES; k++)
                if (i + k < rows)
                    v_store_some(to + (i + k) * ld + j, x[k], width - j);
        }
}
