/* The reduction of a band's leaf to tridiagonal form. Leaves are solved in tasks, where LAPACK's
 * dsytrd must not wake OpenBLAS's threads, nor make the bits depend on them. */
#ifndef TS_STRUCTURES_HOUSEHOLDER_H
#define TS_STRUCTURES_HOUSEHOLDER_H

#include "kernels/kernels.h"

/* A = Q T Q^T. `a` is symmetric, padded with zeros and scaled to about 1, and is overwritten. The
 * rows of `q` start as the identity's, and become the columns of Q. */
void ts_tridiagonalise(int64_t n, double a[][TS_LEAF_ORDER], double *d, double *e,
                       double q[][TS_LEAF_ORDER]);

#endif
