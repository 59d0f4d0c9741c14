/* The portable panel product: pack, dgemm, unpack. */
#include "kernels/variant.h"

#include <cblas.h>
#include <sched.h>
#include <stdatomic.h>

/* OpenBLAS does not use its threads on products of up to 2^18 terms in all. */
enum { BUFFERS = 128 };
_Static_assert(1 << 18 >= TS_SLAB * TS_MAX_TERMS * TS_MAX_WIDTH, "one thread");

/* Too large for a caller's stack, and a kernel cannot fail. Untouched ones take no memory. */
static struct buffer {
    _Alignas(64) atomic_bool taken;
    _Alignas(64) double a[TS_MAX_TERMS][TS_SLAB], b[TS_MAX_TERMS][TS_MAX_WIDTH],
        c[TS_MAX_WIDTH][TS_SLAB];
} buffers[BUFFERS];

static struct buffer *take_buffer(void)
{
    static _Thread_local int latest;
    while (atomic_exchange(&buffers[latest].taken, true))
        if (++latest == BUFFERS) {
            latest = 0;
            sched_yield();
        }
    return &buffers[latest];
}

void KERNEL(product)(const struct ts_product *product)
{
    const int64_t terms = product->terms;
    const int64_t width = product->width;
    struct buffer *t = take_buffer();
    for (int64_t k = 0; k < terms; k++)
        memcpy(t->b[k], product->coefficients[k], (size_t)width * sizeof(double));
    for (int64_t row = product->top; row < product->height; row += TS_SLAB) {
        const int64_t rows = ts_min(TS_SLAB, product->height - row);
        const size_t bytes = (size_t)rows * sizeof(double);
        for (int64_t k = 0; k < terms; k++)
            memcpy(t->a[k], product->in[k] + row, bytes);
        for (int64_t j = 0; j < width; j++) {
            if (product->start)
                memcpy(t->c[j], product->start[j] + row, bytes);
            else
                memset(t->c[j], 0, bytes);
        }
        if (terms > 0)
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (blasint)rows, (blasint)width,
                        (blasint)terms, 1, t->a[0], TS_SLAB, t->b[0], TS_MAX_WIDTH, 1, t->c[0],
                        TS_SLAB);
        for (int64_t j = 0; j < width; j++)
            memcpy(product->out[j] + row, t->c[j], bytes);
    }
    atomic_store_explicit(&t->taken, false, memory_order_release);
}
