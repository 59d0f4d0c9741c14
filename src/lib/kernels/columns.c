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

void KERNEL(turn)(int64_t height, double c, double s, double *column)
{
    for (int64_t i = 0; i < height; i += LANES)
        v_store(column + i, v_turn(v_load(column + i), c, s));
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

INLINE void copy_few(const double *column, int64_t first, int64_t end, double *to)
{
    for (int64_t i = first; i < end; i += LANES)
        v_store_some(to + i, v_load_optional(column, i, end - i), end - i);
}

/* Only whole cache lines bypass the cache: the lines at both ends are shared with other panels. */
void KERNEL(stream)(int64_t rows, const double *column, double *to)
{
    const int64_t first = ts_min(rows, ts_to_next_line(to));
    const int64_t end = rows - (rows - first) % TS_ROW_GROUP;
    copy_few(column, 0, first, to);
    for (int64_t i = first; i < end; i += LANES)
        v_stream(to + i, column ? v_load(column + i) : v_all(0));
    copy_few(column, end, rows, to);
}

void KERNEL(fence)(void)
{
#if LANES > 2
    _mm_sfence();
#endif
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
            v_transpose(x);
            UNROLL
            for (int64_t k = 0; k < LANES; k++)
                if (i + k < rows)
                    v_store_some(to + (i + k) * ld + j, x[k], width - j);
        }
}
