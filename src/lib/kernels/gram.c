/* Inner products of columns, in register tiles. */
#include "kernels/variant.h"

enum { TILE_ROWS = LANES == 8 ? 3 : 2, TILE_COLUMNS = LANES == 8 ? 8 : 4 };

/* Columns past the last repeat it. */
INLINE void tile(int64_t rows, int64_t count, const double *x, int64_t ld, int64_t i, int64_t j,
                 double *gram)
{
    vec sum[TILE_ROWS][TILE_COLUMNS] = {{{0}}};
    for (int64_t k = 0; k < rows; k += LANES) {
        vec left[TILE_ROWS];
        UNROLL
        for (int a = 0; a < TILE_ROWS; a++)
            left[a] = v_load(x + ts_min(i + a, count - 1) * ld + k);
        UNROLL
        for (int b = 0; b < TILE_COLUMNS; b++) {
            const vec right = v_load(x + ts_min(j + b, count - 1) * ld + k);
            UNROLL
            for (int a = 0; a < TILE_ROWS; a++)
                sum[a][b] = v_fma(left[a], right, sum[a][b]);
        }
    }
    UNROLL
    for (int a = 0; a < TILE_ROWS; a++) {
        UNROLL
        for (int b = 0; b < TILE_COLUMNS; b += LANES) {
            const int64_t left = i + a < count ? i + a + 1 - (j + b) : 0;
            if (left > 0) {
                double *to = gram + (i + a) * count + j + b;
                v_store_some(to, v_load_some(to, left) + v_sums(sum[a] + b), left);
            }
        }
    }
}

void KERNEL(gram)(int64_t rows, int64_t count, const double *x, int64_t ld, double *gram)
{
    for (int64_t j = 0; j < count; j += TILE_COLUMNS)
        for (int64_t i = j; i < count; i += TILE_ROWS)
            tile(rows, count, x, ld, i, j, gram);
}
