/* The caller's matrices. */
#ifndef TS_MATRIX_H
#define TS_MATRIX_H

#include "base/util.h"

struct ts_tridiagonal {
    int64_t n;
    const double *d, *e;
};

/* The lower half of a symmetric band: entry (j + k, j), for k up to `width`. */
struct ts_band {
    int64_t n, width;
    const double *diagonal;
    int64_t along, down; /* the steps of j and of k */
};

static inline double ts_band_entry(const struct ts_band *band, int64_t j, int64_t k)
{
    return band->diagonal[j * band->along + k * band->down];
}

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
