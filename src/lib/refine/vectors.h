/* The last touches to finished eigenvectors: their signs, and their decaying ends. */
#ifndef TS_REFINE_VECTORS_H
#define TS_REFINE_VECTORS_H

#include "base/matrix.h"
#include "tristar.h"

struct ts_vectors {
    struct ts_tridiagonal t;
    int64_t count;
    const double *values;
    struct ts_matrix q;
    bool signs;               /* make each vector's largest entry positive */
    bool ends;                /* give the entries at both ends relative accuracy */
    const double *row_factor; /* if set, multiply the rows by these first */
};

/* Takes a struct ts_vectors. Disjoint ranges of vectors may be refined at once. */
tristar_status ts_refine_vectors(void *vectors, struct ts_range range);

/* For a vector of T whose entries are `step` apart. `scratch` has n entries. */
void ts_refine_ends(const struct ts_tridiagonal *t, double value, double *q, int64_t step,
                    double *scratch);

#endif
