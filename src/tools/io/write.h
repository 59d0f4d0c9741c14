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

/* Entries with no padding, of which a complex one is two doubles. With columns < 0 there is one
 * dimension. */
struct array {
    int64_t rows, columns;
    const double *entries;
    bool is_complex;
};

/* For C order. It does not read the entries. */
struct npy_header npy_header(struct array array);

/* Row-major. */
void write_npy(FILE *file, struct array array);

/* One a line. */
void write_values(FILE *file, int64_t count, const double *values);

/* Row-major, with a line for each row. A complex number is written as Python does, as in 1+2j. */
void write_csv(FILE *file, struct array array);

/* Column-major. */
void write_market_array(FILE *file, struct array array);

/* The extension of the format that write_matrix takes for this path: .npy, .mtx and .csv have their
 * own. Others get STCollection's .dat, or Matrix Market for a band, a ring or a complex matrix. */
const char *matrix_format(const char *path, const struct matrix *matrix);

/* In .npy and .csv those three are square, and the others are d and e. */
void write_matrix(FILE *file, const char *path, const struct matrix *matrix);

#endif
