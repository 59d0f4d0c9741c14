/* Writing values, vectors and matrices. Text has 17 digits, which give back every double. Errors
 * show when the file is closed. */
#ifndef IO_WRITE_H
#define IO_WRITE_H

#include "io/matrix.h"

#include <stdio.h>

enum { NPY_HEADER_BYTES = 128 };

struct npy_header {
    char bytes[NPY_HEADER_BYTES];
};

/* For doubles in C order. With columns < 0 the array has one dimension. */
struct npy_header npy_header(int64_t rows, int64_t columns);

void write_npy(FILE *file, int64_t rows, int64_t columns, const double *entries);

/* One a line. */
void write_values(FILE *file, int64_t count, const double *values);

/* A line for each row. `entries` is row-major. */
void write_csv(FILE *file, int64_t rows, int64_t columns, const double *entries);

/* `entries` is column-major. */
void write_market_array(FILE *file, int64_t rows, int64_t columns, const double *entries);

/* By the extension of `path`: .npy, .mtx, .csv, or else STCollection's .dat. */
void write_tridiagonal(FILE *file, const char *path, const struct tridiagonal *matrix);

#endif
