/* Eigenvectors in LAPACK's Z, which is real or complex. */
#ifndef TS_LAPACK_VECTORS_H
#define TS_LAPACK_VECTORS_H

#include "base/matrix.h"
#include "lapack/library.h"

/* A complex matrix is a real one with two rows for each of its own. */
struct ts_z {
    double *data; /* NULL for eigenvalues alone */
    int parts;    /* of an entry */
    int64_t ld;   /* in doubles */
};

/* Gives the ends of vectors relative accuracy, as QR does. */
static inline tristar_status ts_z_context(tristar_context **context)
{
    return ts_library_context("relative_ends", "1", context);
}

/* Spreads the n reals at the head of each column over its entries. */
void ts_z_spread(const struct ts_z *z, int64_t n, int64_t columns);

/* The eigenvalues, and Z <- Q. */
tristar_status ts_z_solve(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                          const struct ts_z *z);

/* The eigenvalues, and Z <- Z Q. After a failure w and Z are as they were. */
tristar_status ts_z_accumulate(tristar_context *context, const struct ts_tridiagonal *t, double *w,
                               const struct ts_z *z);

#endif
