/* The panel product in register tiles. Columns come as pointers, so gathers, scatters and the
 * identity block of an interpolative basis cost no copy. */
#include "kernels/variant.h"

/* 24 of AVX-512's 32 registers accumulate, and 12 of AVX2's 16. */
enum { TILE_VECTORS = LANES == 8 ? 4 : 2, TILE_COLUMNS = 6 };

struct tile {
    vec sum[TILE_COLUMNS][TILE_VECTORS];
    int64_t row, column;
};

INLINE void add_term(struct tile *t, const double *in, const double *coefficients,
                     const int vectors, const int columns)
{
    const double *a = in + t->row;
    const double *b = coefficients + t->column;
    __asm__("" : "+r"(a), "+r"(b)); /* or GCC spends a register on each offset from them */
    vec x[TILE_VECTORS];
    UNROLL
    for (int64_t v = 0; v < vectors; v++)
        x[v] = v_load(a + v * LANES);
    UNROLL
    for (int64_t j = 0; j < columns; j++) {
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            t->sum[j][v] = v_fma(x[v], v_all(b[j]), t->sum[j][v]);
    }
}

/* With each of its first terms, a tile fetches a cache line of each of `fetches`, if any. */
INLINE void tile(const struct ts_product *p, const double *const *fetches, int64_t row,
                 int64_t column, const int vectors, const int columns)
{
    struct tile t;
    t.row = row;
    t.column = column;
    const double *const *start = p->adds ? NULL : p->start;
    UNROLL
    for (int64_t j = 0; j < columns; j++) {
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            t.sum[j][v] = start ? v_load(start[column + j] + row + v * LANES) : v_all(0);
    }
    const double *const *in = p->in;
    const double *const *coefficients = p->coefficients;
    const int64_t terms = p->terms;
    const int64_t lines = fetches ? ts_min(p->height / TS_ROW_GROUP, terms) : 0;
    int64_t k = 0;
    for (; k < lines; k++) {
        UNROLL
        for (int f = 0; f < TS_FETCHES_PER_TILE; f++)
            __builtin_prefetch((const char *)fetches[f] + k * TS_ROW_GROUP * sizeof(double), 0, 2);
        add_term(&t, in[k], coefficients[k], vectors, columns);
    }
    for (; k < terms; k++)
        add_term(&t, in[k], coefficients[k], vectors, columns);
    double *const *out = p->out + column;
    if (p->adds) {
        UNROLL
        for (int64_t j = 0; j < columns; j++) {
            UNROLL
            for (int64_t v = 0; v < vectors; v++)
                t.sum[j][v] += v_load(out[j] + row + v * LANES);
        }
    }
    UNROLL
    for (int64_t j = 0; j < columns; j++) {
        double *to = out[j] + row;
        UNROLL
        for (int64_t v = 0; v < vectors; v++)
            v_store(to + v * LANES, t.sum[j][v]);
    }
}

/* What the next tile should fetch. */
INLINE const double *const *next_fetches(struct ts_prefetches *e)
{
    if (!e || e->fetched >= e->fetch_count)
        return NULL;
    e->fetched += TS_FETCHES_PER_TILE;
    return e->fetches + e->fetched - TS_FETCHES_PER_TILE;
}

/* Tiles of nearly equal widths: a narrow last one would wait for its loads. */
INLINE void slab(const struct ts_product *p, int64_t row, const int vectors)
{
    const int64_t tiles = ts_ceil_div(p->width, TILE_COLUMNS);
    const int64_t narrow = p->width / tiles;
    const int64_t wider = p->width % tiles;
    for (int64_t t = 0, column = 0; t < tiles; t++) {
        const int64_t columns = narrow + (t < wider);
        const double *const *fetches = next_fetches(p->prefetches);
        switch (columns) {
        case 1:
            tile(p, fetches, row, column, vectors, 1);
            break;
        case 2:
            tile(p, fetches, row, column, vectors, 2);
            break;
        case 3:
            tile(p, fetches, row, column, vectors, 3);
            break;
        case 4:
            tile(p, fetches, row, column, vectors, 4);
            break;
        case 5:
            tile(p, fetches, row, column, vectors, 5);
            break;
        default:
            tile(p, fetches, row, column, vectors, TILE_COLUMNS);
        }
        column += columns;
    }
}

void KERNEL(product)(const struct ts_product *product)
{
    const int64_t total = (product->height - product->top) / LANES;
    const int64_t bands = ts_ceil_div(total, TILE_VECTORS);
    for (int64_t b = 0, row = product->top; b < bands; b++) {
        const int64_t vectors = total / bands + (b < total % bands);
        if (vectors == TILE_VECTORS)
            slab(product, row, TILE_VECTORS);
#if LANES == 8
        else if (vectors == 3)
            slab(product, row, 3);
        else if (vectors == 2)
            slab(product, row, 2);
        else
            slab(product, row, 1);
#endif
        row += vectors * LANES;
    }
}
