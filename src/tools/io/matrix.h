/* A tridiagonal matrix as the tools hold it. */
#ifndef IO_MATRIX_H
#define IO_MATRIX_H

#include "io/fault.h"

#include <stdint.h>

enum {
    MAX_ORDER = 1000000000,
    BYTES_PER_ORDER = 256, /* the least that a solve takes for each row */
};

/* d and e both have n entries, and e[n-1] is 0. */
struct tridiagonal {
    int64_t n;
    double *d, *e;
};

/* Refuses an order past the limit, or whose eigenvalues alone need more than `memory` bytes. */
bool order_fits(int64_t n, double memory, struct fault *fault);

/* All zeros. */
bool tridiagonal_create(struct tridiagonal *matrix, int64_t n, struct fault *fault);
void tridiagonal_free(struct tridiagonal *matrix);

#endif
