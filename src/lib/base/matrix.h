/* The caller's matrices. */
#ifndef TS_MATRIX_H
#define TS_MATRIX_H

#include "base/util.h"

#include <stdlib.h>

/* A row of Z Q may grow by this much on its way. */
#define TS_HEADROOM 0x1p26

/* An off-diagonal raises both its rows to its own size, unless one of them is larger already. */
static inline double ts_scale_beside(double own, double e, double neighbour)
{
    return e <= own ? own : ts_larger(own, e >= neighbour ? e : e * (e / neighbour));
}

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

/* A scale r_i for row i, with |a_ij| <= sqrt(r_i r_j). In a definite band it is |a_ii|. */
static inline double ts_band_row_scale(const struct ts_band *band, int64_t i)
{
    double scale = fabs(ts_band_entry(band, i, 0));
    for (int64_t j = ts_max(i - band->width, 0); j <= ts_min(i + band->width, band->n - 1); j++)
        scale = ts_scale_beside(scale, fabs(ts_band_entry(band, ts_min(i, j), llabs(i - j))),
                                fabs(ts_band_entry(band, j, 0)));
    return scale;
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
