/* The portable panel product: pack, dgemm, unpack. */
#include "kernels/variant.h"

#include <cblas.h>

enum { BAND = 32 };

void KERNEL(product)(const struct ts_product *product)
{
    const int64_t terms = product->terms;
    const int64_t width = product->width;
    double a[TS_MAX_TERMS][BAND];
    double b[TS_MAX_TERMS][TS_MAX_WIDTH];
    double c[TS_MAX_WIDTH][BAND];
    for (int64_t k = 0; k < terms; k++)
        memcpy(b[k], product->coefficients[k], (size_t)width * sizeof(double));
    for (int64_t row = product->top; row < product->height; row += BAND) {
        const int64_t rows = ts_min(BAND, product->height - row);
        const size_t bytes = (size_t)rows * sizeof(double);
        for (int64_t k = 0; k < terms; k++)
            memcpy(a[k], product->in[k] + row, bytes);
        for (int64_t j = 0; j < width; j++) {
            if (product->start)
                memcpy(c[j], product->start[j] + row, bytes);
            else
                memset(c[j], 0, bytes);
        }
        if (terms > 0)
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (blasint)rows, (blasint)width,
                        (blasint)terms, 1, a[0], BAND, b[0], TS_MAX_WIDTH, 1, c[0], BAND);
        for (int64_t j = 0; j < width; j++)
            memcpy(product->out[j] + row, c[j], bytes);
    }
}
