/* A band's leaf, by its reduction to tridiagonal form. Leaves are solved in tasks, where LAPACK's
 * dsytrd must not wake OpenBLAS's threads, nor make the bits depend on them. */
#ifndef TS_STRUCTURES_HOUSEHOLDER_H
#define TS_STRUCTURES_HOUSEHOLDER_H

#include "factor/leaf.h"

/* Entry i of vector j. */
static inline ts_scalar ts_leaf_entry(const struct ts_leaf *l, int64_t j, int64_t i)
{
    return ts_scalar_of(l->q[0][j][i], l->q[TS_PARTS - 1][j][i]);
}

/* These copy all vectors, as the rows of q. */
static inline void ts_get_vectors(const struct ts_leaf *l, ts_scalar q[][TS_LEAF_ORDER])
{
    for (int j = 0; j < TS_LEAF_ORDER; j++)
        for (int i = 0; i < TS_LEAF_ORDER; i++)
            q[j][i] = ts_leaf_entry(l, j, i);
}

static inline void ts_set_vectors(struct ts_leaf *l, ts_scalar q[][TS_LEAF_ORDER])
{
    for (int part = 0; part < TS_PARTS; part++)
        for (int j = 0; j < TS_LEAF_ORDER; j++)
            for (int i = 0; i < TS_LEAF_ORDER; i++)
                l->q[part][j][i] = ts_part(q[j][i], part);
}

/* Gives the leaf the eigenpairs of `a`, which is Hermitian, padded with zeros and scaled to about
 * 1, and is overwritten. Returns false if QR does not converge. */
bool ts_diagonalise(const struct ts_kernels *kernels, ts_scalar a[][TS_LEAF_ORDER],
                    struct ts_leaf *l) TS_PER_SCALAR(ts_diagonalise);

#endif
