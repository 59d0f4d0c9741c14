#include "kernels/multiply.h"

/* One call of the product kernel in the making, sized so that its coefficients stay in L1. */
struct batch {
    const struct ts_kernels *kernels;
    const struct ts_multiplication *m;
    int64_t column, done;
    struct ts_product product;
    int64_t computed; /* leading terms whose coefficients are Cauchy entries */
    const double *in[TS_MAX_TERMS];
    const double *coefficients[TS_MAX_TERMS];
    double base[TS_MAX_TERMS], offset[TS_MAX_TERMS], weight[TS_MAX_TERMS];
    _Alignas(64) double entries[TS_MAX_TERMS * TS_MAX_WIDTH];
};

static void flush(struct batch *b)
{
    if (b->computed > 0) {
        const int64_t ld = ts_round_up(b->product.width, TS_ROW_GROUP);
        const struct ts_points sources = {b->computed, b->base,
                                          b->m->sources.offset ? b->offset : NULL, b->weight};
        const struct ts_points targets =
            ts_points_slice(&b->m->targets, b->column, b->column + b->product.width);
        b->kernels->cauchy(&sources, &targets, b->m->sign, b->entries, ld);
        for (int64_t k = 0; k < b->computed; k++)
            b->coefficients[k] = b->entries + k * ld;
    }
    b->kernels->product(&b->product);
    b->done += b->product.terms * b->product.width;
    b->product.start = (const double *const *)b->product.out;
    b->product.adds = true;
    b->product.terms = b->computed = 0;
}

static void multiply_columns(struct batch *b)
{
    const struct ts_multiplication *m = b->m;
    for (int64_t i = 0; i < m->sources.count; i++) {
        if (!m->in[i])
            continue;
        if (b->product.terms == TS_MAX_TERMS)
            flush(b);
        b->base[b->computed] = m->sources.base[i];
        b->offset[b->computed] = ts_offset(&m->sources, i);
        b->weight[b->computed++] = m->sources.weight ? m->sources.weight[i] : 1;
        b->in[b->product.terms++] = m->in[i];
    }
    for (int64_t k = 0; k < m->stored_count; k++) {
        if (!m->stored_in[k])
            continue;
        if (b->product.terms == TS_MAX_TERMS)
            flush(b);
        b->coefficients[b->product.terms] = m->stored + k * m->stored_ld + b->column;
        b->in[b->product.terms++] = m->stored_in[k];
    }
    flush(b);
}

int64_t ts_multiply(const struct ts_kernels *kernels, const struct ts_multiplication *m)
{
    enum { WIDTH = 48 };
    struct batch b;
    b.kernels = kernels;
    b.m = m;
    b.done = b.computed = 0;
    for (b.column = 0; b.column < m->width; b.column += b.product.width) {
        const int64_t left = m->width - b.column;
        b.product = (struct ts_product){
            .top = m->top,
            .height = m->height,
            .width = left <= TS_MAX_WIDTH ? left : WIDTH,
            .in = b.in,
            .coefficients = b.coefficients,
            .start = m->start ? (const double *const *)m->start + b.column : NULL,
            .out = m->out + b.column,
            .prefetches = m->prefetches,
        };
        multiply_columns(&b);
    }
    return b.done;
}

/* X (R + iS) = (X S) i + X R */
int64_t ts_multiply_parts(const struct ts_kernels *kernels, struct ts_multiplication m,
                          const double *imaginary)
{
    if (!imaginary)
        return ts_multiply(kernels, &m);
    const double *real = m.stored;
    m.stored = imaginary;
    const int64_t done = ts_multiply(kernels, &m);
    for (int64_t j = 0; j < m.width; j++)
        kernels->turn(m.height, 0, 1, m.out[j]);
    m.stored = real;
    m.start = m.out;
    return done + ts_multiply(kernels, &m);
}
