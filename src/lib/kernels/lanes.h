/* What the kernels for a few pairs of a band work on. Each lane has a shift or a vector of its own.
 * So each number below that is not part of the pencil is a row of `lanes` doubles. */
#ifndef TS_KERNELS_LANES_H
#define TS_KERNELS_LANES_H

#include "base/matrix.h"

enum {
    TS_MOST_LANES = 8,
    TS_LDL_BLOCK = 4,  /* the most columns that are factored at once */
    TS_LDL_GRAIN = 12, /* a multiple of them on every instruction set */
};

/* Real bands A and B, each with its columns' entries side by side. They are zero for `width` rows
 * and columns all around, and B is no wider than A. */
struct ts_pencil {
    struct ts_band a, b;
    const double *scale; /* of A's rows: see ts_band_row_scale */
};

/* A column of L D L^T has its pivot, L's entries, zeros, and last its row's growth. That is the
 * diagonal of |L| |D| |L^T| and the row's scale, and all rounding errors are relative to it. */
static inline int64_t ts_ldl_stride(int64_t width)
{
    return width + 2 * (int64_t)TS_LDL_BLOCK;
}

/* Some columns of L D L^T = A - shift B + bias diag(growth), without pivoting. */
struct ts_ldl {
    const struct ts_pencil *pencil;
    struct ts_range range;
    double *columns; /* they follow the `width` before them, and have room for whole grains */
    double *scratch; /* of TS_LDL_BLOCK columns */
    double shift[TS_MOST_LANES], bias[TS_MOST_LANES];

    /* Over all pivots so far. Their product has the modulus fraction * 2^exponent. */
    int64_t negative[TS_MOST_LANES], exponent[TS_MOST_LANES];
    double fraction[TS_MOST_LANES];
};

/* Sums over some rows of x and r = A x - value B x, with the diagonal S = scale + |value| B. */
enum ts_form { TS_X_R, TS_X_B_X, TS_X_S_X, TS_R_OVER_S_R, TS_FORMS };

struct ts_residual {
    const struct ts_pencil *pencil;
    struct ts_range rows; /* a multiple of TS_MOST_LANES */
    const double *x;      /* from row 0, with zeros for `width` rows all around */
    const double *value;
    double *bx, *r; /* from the first of `rows` */
    double *forms;  /* added to */
};

/* out[j] += sign * sum_k x(k, j) y[k], for as many j as there are lanes. All steps count doubles.
 * The factors x are scalars, in `groups` of `terms` each. */
struct ts_tile {
    int64_t groups, terms;
    const double *x, *y;
    int64_t x_group, x_term, x_out, y_term, out_step;
    double sign;
    double *out;
};

#endif
