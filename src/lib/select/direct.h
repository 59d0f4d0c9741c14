/* The state of the direct method for a few eigenpairs: bisection, inverse iteration, and a block
 * orthogonalisation. */
#ifndef TS_SELECT_DIRECT_H
#define TS_SELECT_DIRECT_H

#include "base/memory.h"
#include "kernels/kernels.h"

/* The link between two blocks: far below the rounding error of any row, and far above underflow. */
#define TS_SPLIT 0x1p-800

struct ts_direct {
    /* The caller's to set. Without q.data there are no vectors. */
    const struct ts_kernels *kernels;
    int64_t first, count;
    struct ts_matrix q;
    bool below_rows;         /* resolve values that lie far below the scale of every row, too */
    struct ts_direct *sides; /* V and U, in place of q, for singular triplets: see triplets.h */

    struct ts_tridiagonal t; /* times 2^-exponent, with no off-diagonal 0 */
    bool splits;
    int exponent;
    double norm;        /* a lower bound */
    double least_scale; /* of the rows; 0 if one scaling cannot hold them all */
    double *values;     /* scaled until the end */

    double *x; /* the vectors, `ld` apart and padded with zeros */
    int64_t ld;
    int round;               /* of inverse iteration, from 0 */
    double *shifts;          /* of each vector */
    double *residuals;       /* of each vector */
    struct ts_range *blocks; /* the unreduced one that each vector lies in */
    int64_t parts;           /* of the rows, each with a Gram matrix of its own */
    double *gram;
    double departure; /* of the Gram matrix from the identity, in the largest row sum */
    struct ts_block matrix_storage, vector_storage;
};

/* Scales the matrix. Whatever follows, call ts_direct_free. */
tristar_status ts_direct_create(struct ts_direct *direct, const struct ts_tridiagonal *t);
tristar_status ts_direct_allocate_vectors(struct ts_direct *direct);
void ts_direct_free(struct ts_direct *direct);

/* Returns the values to the caller's scale, or false if one overflows. */
bool ts_direct_unscale(const struct ts_direct *direct);

static inline struct ts_range ts_direct_rows(const struct ts_direct *direct, int64_t part)
{
    const int64_t groups = ts_ceil_div(direct->t.n, TS_ROW_GROUP);
    return (struct ts_range){groups * part / direct->parts * TS_ROW_GROUP,
                             groups * (part + 1) / direct->parts * TS_ROW_GROUP};
}

#endif
