/* L D L^T of a shifted band, one shift a lane, and the solves with it. A block of columns gathers
 * the updates of all before it in square register tiles, so that it is stored only once. */
#include "kernels/variant.h"

#include <float.h>

enum { BLOCK = LANES == 8 ? 4 : 3, AHEAD = 4 * BLOCK /* of the prefetches */ };

typedef uint64_t bits __attribute__((vector_size(sizeof(vec))));

struct block {
    const struct ts_pencil *pencil;
    int64_t first, stride;
    vec *columns;
    vec *weights; /* -D L^T in its columns, for the k-th column before it at k * BLOCK */
    vec shift, inverse[BLOCK], within[BLOCK][BLOCK]; /* the same for its own columns */
};

/* Rows from `top` on, below the block's first. Only near the band's edges must it be `careful`. */
INLINE void load_tile(const struct block *b, int64_t top, vec tile[BLOCK][BLOCK],
                      const bool careful)
{
    const struct ts_band *a = &b->pencil->a;
    const struct ts_band *mass = &b->pencil->b;
    UNROLL
    for (int64_t c = 0; c < BLOCK; c++) {
        const double *entries = a->diagonal + (b->first + c) * a->along;
        __builtin_prefetch(entries + top + AHEAD * a->along);
        const double *masses = mass->diagonal + (b->first + c) * mass->along;
        UNROLL
        for (int64_t i = 0; i < BLOCK; i++) {
            const int64_t k = top + i - c;
            tile[c][i] = v_all(!careful || (k >= 0 && k <= a->width) ? entries[k] : 0);
            if (careful && k >= 0 && k <= mass->width)
                tile[c][i] = v_fma(-b->shift, v_all(masses[k]), tile[c][i]);
        }
    }
}

/* An entry of L. Fill that decays would turn subnormal, so one below 2^-512 becomes 0. That is far
 * below the rounding error of any row. */
INLINE vec multiplier(vec entry, vec inverse)
{
    return v_fma(entry, inverse, v_all(0x1p-460)) - 0x1p-460;
}

/* Also finds the weights, and the growth of the block's rows. */
INLINE void gather_diagonal(const struct block *b, vec tile[BLOCK][BLOCK], vec growth[BLOCK])
{
    const struct ts_pencil *p = b->pencil;
    load_tile(b, 0, tile, true);
    UNROLL
    for (int64_t c = 0; c < BLOCK; c++)
        growth[c] = v_fma(v_abs(b->shift), v_all(p->b.diagonal[(b->first + c) * p->b.along]),
                          v_all(p->scale[b->first + c]));
    for (int64_t k = p->a.width; k > 0; k--) {
        const vec *earlier = b->columns - k * b->stride;
        const vec pivot = -earlier[0];
        vec l[BLOCK];
        UNROLL
        for (int64_t i = 0; i < BLOCK; i++)
            l[i] = earlier[k + i];
        UNROLL
        for (int64_t c = 0; c < BLOCK; c++) {
            const vec weight = b->weights[k * BLOCK + c] = pivot * l[c];
            growth[c] += v_abs(weight * l[c]);
            UNROLL
            for (int64_t i = c; i < BLOCK; i++)
                tile[c][i] = v_fma(weight, l[i], tile[c][i]);
        }
    }
}

INLINE void factor_diagonal(struct block *b, vec bias)
{
    vec tile[BLOCK][BLOCK];
    vec growth[BLOCK];
    gather_diagonal(b, tile, growth);
    UNROLL
    for (int64_t c = 0; c < BLOCK; c++) {
        vec *column = b->columns + c * b->stride;
        const vec least = growth[c] * (DBL_EPSILON / 4);
        const vec biased = v_fma(bias, growth[c], tile[c][c]);
        column[0] = (vec)((mask)v_max(least, v_abs(biased)) | ((mask)biased & INT64_MIN));
        column[b->stride - 1] = growth[c];
        b->inverse[c] = 1 / column[0];
        UNROLL
        for (int64_t i = c + 1; i < BLOCK; i++) {
            const vec l = column[i - c] = multiplier(tile[c][i], b->inverse[c]);
            b->within[c][i] = -tile[c][i];
            growth[i] += v_abs(tile[c][i] * l);
            UNROLL
            for (int64_t d = c + 1; d <= i; d++)
                tile[d][i] = v_fma(b->within[c][d], l, tile[d][i]);
        }
    }
}

INLINE void factor_tile(const struct block *b, int64_t top, const bool careful)
{
    vec tile[BLOCK][BLOCK];
    load_tile(b, top, tile, careful);
    for (int64_t k = b->pencil->a.width - top; k > 0; k--) {
        const vec *l = b->columns - k * (b->stride - 1) + top;
        UNROLL
        for (int64_t c = 0; c < BLOCK; c++) {
            UNROLL
            for (int64_t i = 0; i < BLOCK; i++)
                tile[c][i] = v_fma(b->weights[k * BLOCK + c], l[i], tile[c][i]);
        }
    }
    UNROLL
    for (int64_t c = 0; c < BLOCK; c++) {
        UNROLL
        for (int64_t i = 0; i < BLOCK; i++) {
            const vec l = multiplier(tile[c][i], b->inverse[c]);
            b->columns[c * (b->stride - 1) + top + i] = l;
            UNROLL
            for (int64_t d = c + 1; d < BLOCK; d++)
                tile[d][i] = v_fma(b->within[c][d], l, tile[d][i]);
        }
    }
}

void KERNEL(ldl)(struct ts_ldl *f)
{
    const struct ts_pencil pencil = *f->pencil;
    const struct ts_range range = f->range;
    const int64_t width = pencil.a.width;
    struct block b = {&pencil,           range.first,       ts_ldl_stride(width),
                      (vec *)f->columns, (vec *)f->scratch, .shift = v_load(f->shift)};
    vec fraction = v_load(f->fraction);
    bits negative = {0};
    bits exponent = {0};
    for (; b.first < range.end; b.first += BLOCK, b.columns += BLOCK * b.stride) {
        factor_diagonal(&b, v_load(f->bias));
        for (int64_t top = BLOCK; top < width + BLOCK; top += BLOCK)
            if (top >= pencil.b.width + BLOCK && top + BLOCK <= width + 1)
                factor_tile(&b, top, false);
            else
                factor_tile(&b, top, true);
        for (int64_t c = 0; c < ts_min(BLOCK, range.end - b.first); c++) {
            const vec pivot = b.columns[c * b.stride];
            negative += (bits)pivot >> 63;
            fraction *= v_abs(pivot);
            exponent += (bits)fraction >> 52;
            fraction *= v_normaliser(fraction);
        }
    }
    v_store(f->fraction, fraction);
    for (int i = 0; i < LANES; i++) {
        f->negative[i] += (int64_t)negative[i];
        f->exponent[i] += (int64_t)exponent[i] - (DBL_MAX_EXP - 1) * (range.end - range.first);
    }
}

/* start - sum_k l[k * l_step] y[k * y_step], with the term that was found last coming last. */
INLINE vec eliminate(vec start, int64_t width, const vec *l, int64_t l_step, const vec *y,
                     int64_t y_step)
{
    vec even = v_all(0);
    int64_t k = width;
    for (; k > 2; k -= 2) {
        even = v_fma(-l[k * l_step], y[k * y_step], even);
        start = v_fma(-l[(k - 1) * l_step], y[(k - 1) * y_step], start);
    }
    for (start += even; k > 0; k--)
        start = v_fma(-l[k * l_step], y[k * y_step], start);
    return start;
}

void KERNEL(forward)(const struct ts_ldl *f, double *r)
{
    const int64_t width = f->pencil->a.width;
    const int64_t stride = ts_ldl_stride(width);
    const vec *column = (const vec *)f->columns;
    vec *y = (vec *)r;
    for (int64_t j = f->range.first; j < f->range.end; j++, column += stride) {
        __builtin_prefetch(y + j + AHEAD);
        y[j] = eliminate(y[j], width, column, 1 - stride, y + j, -1);
    }
}

void KERNEL(backward)(const struct ts_ldl *f, double *r, double *x, double *grown)
{
    const int64_t width = f->pencil->a.width;
    const int64_t stride = ts_ldl_stride(width);
    vec *y = (vec *)r;
    vec sum = v_all(0);
    for (int64_t j = f->range.end - 1; j >= f->range.first; j--) {
        const vec *column = (const vec *)f->columns + (j - f->range.first) * stride;
        __builtin_prefetch(y + j - AHEAD);
        __builtin_prefetch((vec *)x + j - AHEAD);
        y[j] = eliminate(y[j] / column[0], width, column, 1, y + j, 1);
        const vec entry = ((vec *)x)[j] -= y[j];
        sum = v_fma(column[stride - 1] * entry, entry, sum);
    }
    v_store(grown, v_load(grown) + sum);
}
