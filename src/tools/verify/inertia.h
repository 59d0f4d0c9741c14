/* The error of computed eigenvalues of a band, a ring or a pencil, by counts in extended precision.
 */
#ifndef VERIFY_INERTIA_H
#define VERIFY_INERTIA_H

#include "verify/screen.h"

/* How many eigenvalues a check can afford: each takes O(n width^2). */
int64_t inertia_affordable_values(const tristar_matrix *a);

/* Sets the residual of `result` to the error, relative to |A|_2 and within a half of the truth, of
 * up to `most` evenly spread values. The first stands for eigenvalue `first`. If all n are there,
 * their sum and that of their squares must be right too. The error is infinite if the values do not
 * ascend, and the vectors are not read. Returns false when memory runs out.
 *
 * A pencil is scaled so that B's diagonal is 1. The error of w_j is then the distance of eigenvalue
 * j of A - w_j B from 0, relative to |A| + |w_j| |B|. A determinant stands in for the sums. */
bool inertia_errors(const struct answer *answer, int64_t first, int64_t most,
                    struct accuracy *result);

/* As screen_small_values, with any digits, for at most `most` of them, evenly spread. */
bool inertia_small_values(const struct answer *x, int64_t first, int64_t most,
                          const struct digits *digits, int64_t *wrong);

#endif
