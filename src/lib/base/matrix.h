/* The caller's matrices. */
#ifndef TS_MATRIX_H
#define TS_MATRIX_H

#include "base/util.h"

struct ts_tridiagonal {
    int64_t n;
    const double *d, *e;
};

/* Entry (i, j) is at data[i * ld + j] if row_major, else at data[i + j * ld]. */
struct ts_matrix {
    double *data;
    int64_t ld;
    bool row_major;
};

static inline double *ts_matrix_at(const struct ts_matrix *matrix, int64_t i, int64_t j)
{
    return matrix->data + (matrix->row_major ? i * matrix->ld + j : i + j * matrix->ld);
}

#endif
