/* A multivector of one vector or two, whose columns stay in their places. */
#ifndef TS_APPLY_THIN_H
#define TS_APPLY_THIN_H

#include "tree/factorization.h"

/* Vector c has its entry for column i at entries[i * height + c]. */
struct ts_thin_vectors {
    const struct ts_kernels *kernels;
    bool transposed;
    int height;
    int64_t n, multipole_threshold;
    double *entries;
    double *scratch; /* twice as long */
};

/* Through one node, of either kind. */
tristar_status ts_thin_push(const struct ts_thin_vectors *vectors, const struct ts_node *node);

#endif
