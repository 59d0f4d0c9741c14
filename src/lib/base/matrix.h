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

/* An upper one of n rows. If it is wide, e has n entries too, and there are n + 1 columns. */
struct ts_bidiagonal {
    int64_t n;
    const double *d, *e;
    bool wide;
};

/* The doubles of a number. */
static inline int64_t ts_parts(bool is_complex)
{
    return is_complex ? 2 : 1;
}

/* The lower half of a symmetric or Hermitian band: entry (j + k, j), for k up to `width`. */
struct ts_band {
    int64_t n, width;
    const double *diagonal;
    int64_t along, down; /* the steps of j and of k, in doubles */
    int imaginary;       /* an imaginary part is this times the next double: 1, -1, or 0 for none */
};

/* The real part. */
static inline double ts_band_entry(const struct ts_band *band, int64_t j, int64_t k)
{
    return band->diagonal[j * band->along + k * band->down];
}

static inline double ts_band_imaginary(const struct ts_band *band, int64_t j, int64_t k)
{
    return band->imaginary && k > 0
               ? band->imaginary * band->diagonal[j * band->along + k * band->down + 1]
               : 0;
}

/* The larger part of an entry, which stands for its modulus and cannot overflow. */
static inline double ts_band_magnitude(const struct ts_band *band, int64_t j, int64_t k)
{
    return ts_larger(fabs(ts_band_imaginary(band, j, k)), fabs(ts_band_entry(band, j, k)));
}

/* A scale r_i for row i, with |a_ij| <= sqrt(r_i r_j). In a definite band it is |a_ii|. */
static inline double ts_band_row_scale(const struct ts_band *band, int64_t i)
{
    double scale = fabs(ts_band_entry(band, i, 0));
    for (int64_t j = ts_max(i - band->width, 0); j <= ts_min(i + band->width, band->n - 1); j++)
        scale = ts_scale_beside(scale, ts_band_magnitude(band, ts_min(i, j), llabs(i - j)),
                                fabs(ts_band_entry(band, j, 0)));
    return scale;
}

/* Its rows are `ld` doubles apart if row_major, and else its columns. */
struct ts_matrix {
    double *data;
    int64_t ld;
    bool row_major;
    bool is_complex; /* an imaginary part follows each real one */
};

static inline double *ts_matrix_at(const struct ts_matrix *matrix, int64_t i, int64_t j)
{
    const int64_t parts = ts_parts(matrix->is_complex);
    return matrix->data +
           (matrix->row_major ? i * matrix->ld + j * parts : i * parts + j * matrix->ld);
}

/* Returns the modulus of x + iy, which is far from overflow, and finds its phase. That of 0 is 1.
 */
static inline double ts_polar(double x, double y, double phase[2])
{
    const double unit = fabs(x) + fabs(y) < 0x1p-500 ? 0x1p600 : 1;
    x *= unit;
    y *= unit;
    const double length = sqrt(x * x + y * y);
    phase[0] = length > 0 ? x / length : 1;
    phase[1] = length > 0 ? y / length : 0;
    return length / unit;
}

/* x <- x (c + is) */
static inline void ts_turn_number(double x[2], double c, double s)
{
    const double real = c * x[0] - s * x[1];
    x[1] = c * x[1] + s * x[0];
    x[0] = real;
}

#endif
