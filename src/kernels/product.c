/* The panel product in register tiles. Columns come as pointers, so gathers, scatters and the
 * identity block of an interpolative basis cost no copy. */
#include "kernels/variant.h"

/* 24 of AVX-512's 32 registers accumulate, and 12 of AVX2's 16. */
enum { TILE_VECTORS = LANES == 8 ? 4 : 2, TILE_COLUMNS = 6 };

INLINE void tile(const struct ts_product *p, int64_t row, int64_t column, const int vectors,
                 const int columns)
{
    vec sum[TILE_COLUMNS][TILE_VECTORS];
    UNROLL
    for (int64_t j = 0; j < columns; j++) {
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            sum[j][v] = p->start ? v_load(p->start[column + j] + row + v * LANES) : v_all(0);
    }
    const double *const *in = p->in;
    const double *const *coefficients = p->coefficients;
    const int64_t terms = p->terms;
    for (int64_t k = 0; k < terms; k++) {
        const double *b = coefficients[k] + column;
        vec x[TILE_VECTORS];
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            x[v] = v_load(in[k] + row + v * LANES);
        UNROLL
        for (int64_t j = 0; j < columns; j++) {
            UNROLL
            for (int64_t v = 0; v < vectors; v++)
                sum[j][v] = v_fma(x[v], v_all(b[j]), sum[j][v]);
        }
    }
    double *const *out = p->out + column;
    UNROLL
    for (int64_t j = 0; j < columns; j++) {
        double *to = out[j] + row;
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            v_store(to + v * LANES, sum[j][v]);
    }
}

/* Tiles of nearly equal widths: a narrow last one would wait for its loads. */
INLINE void band(const struct ts_product *p, int64_t row, const int vectors)
{
    const int64_t tiles = ts_ceil_div(p->width, TILE_COLUMNS);
    const int64_t narrow = p->width / tiles;
    const int64_t wider = p->width % tiles;
    for (int64_t t = 0, column = 0; t < tiles; t++) {
        const int64_t columns = narrow + (t < wider);
        switch (columns) {
        case 1:
            tile(p, row, column, vectors, 1);
            break;
        case 2:
            tile(p, row, column, vectors, 2);
            break;
        case 3:
            tile(p, row, column, vectors, 3);
            break;
        case 4:
            tile(p, row, column, vectors, 4);
            break;
        case 5:
            tile(p, row, column, vectors, 5);
            break;
        default:
            tile(p, row, column, vectors, TILE_COLUMNS);
        }
        column += columns;
    }
}

void KERNEL(product)(const struct ts_product *product)
{
    const int64_t total = product->height / LANES;
    const int64_t bands = ts_ceil_div(total, TILE_VECTORS);
    for (int64_t b = 0, row = 0; b < bands; b++) {
        const int64_t vectors = total / bands + (b < total % bands);
        if (vectors == TILE_VECTORS)
            band(product, row, TILE_VECTORS);
#if LANES == 8
        else if (vectors == 3)
            band(product, row, 3);
        else if (vectors == 2)
            band(product, row, 2);
        else
            band(product, row, 1);
#endif
        row += vectors * LANES;
    }
}
