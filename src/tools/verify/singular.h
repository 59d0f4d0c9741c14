/* The accuracy of a computed SVD, independent of the solver. */
#ifndef VERIFY_SINGULAR_H
#define VERIFY_SINGULAR_H

#include "verify/accuracy.h"

/* Triplets of B, from index `first` on, where B has the n entries of d on its diagonal, and e above
 * or below it. Even without their entries, u and v give the count, and B's rows and columns. */
struct triplets {
    int64_t n;
    const double *d, *e, *s;
    bool lower;
    struct vectors u, v;
    int64_t first;
};

/* As accuracy_measure. The residual is the larger of |B v - s u| and |B^T u - s v|, and the
 * orthogonality the worse of U's and V's. `ascending` says that the values descend, to 0 at the
 * least. Both return false when memory runs out. */
bool singular_measure(const struct triplets *t, int64_t columns, struct accuracy *accuracy);

/* As screen_errors: the error of the values alone, relative to |B|_2. */
bool singular_errors(const struct triplets *t, int64_t most, double bound, struct accuracy *result);

#endif
