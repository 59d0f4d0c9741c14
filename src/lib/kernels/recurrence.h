/* What the kernels need to fill runs of rows of Q that follow from the two rows on each side
 * of them, because each column solves (T - value) q = 0. */
#ifndef TS_RECURRENCE_H
#define TS_RECURRENCE_H

#include "base/util.h"

enum { TS_MAX_FILL = 29 };

/* `fill` divides by sums that may be as small as the square of an off-diagonal. */
#define TS_LEAST_FILLED_SQUARE 1e-60

/* A row of the scaled matrix. e couples it to the next. */
struct ts_row {
    double d, e;
    double square, product; /* e times itself, and times the next row's */
    double inverse;         /* of e */
    double low, high;       /* for values between these, its filled run may be marched through */
};

/* The rows have their Gershgorin discs in [low, high]. No run's equations may have a singular value
 * below `floor`. */
struct ts_fill_limit {
    double low, high, floor;
};

/* A column of a panel, its scaled eigenvalue, and where the first row to store goes. */
struct ts_eigenvector {
    const double *column;
    double value;
    double *to;
};

/* Entry k of each column is row expanded[k] of the result. Both ends of the panel, and of each
 * filled run between, have two such rows. Row i of the result is row rows[i] of the matrix, or row
 * i if `rows` is NULL. */
struct ts_fill {
    int64_t height;
    const int64_t *expanded, *rows;
    const struct ts_row *matrix;
    const double *row_factor; /* by row of the matrix, for what is stored; may be NULL */
    /* Set instead for complex columns, whose rows have these phases beside the real recurrence.
     * Their real and imaginary parts are then consecutive vectors, with entries two apart. */
    const double *row_phase;
    int64_t first, end; /* the rows to store */
    int64_t count;
    const struct ts_eigenvector *vectors;
    /* From one row to the next in the result. With one number, all vectors must lie alike in their
     * cache lines; with more, they must be neighbours. */
    int64_t step;
};

#endif
