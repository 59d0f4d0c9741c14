/* Eigenvalues by Sturm counts. */
#ifndef TS_SELECT_BISECTION_H
#define TS_SELECT_BISECTION_H

#include "select/direct.h"

/* How many eigenvalues of the caller's matrix are at most each of two numbers, which may be
 * infinite. */
void ts_count_up_to_both(const struct ts_tridiagonal *t, const double x[2], int64_t counts[2]);

/* The values that are found together. It does not depend on the workers, and so neither do they. */
int64_t ts_bisection_batch(const struct ts_direct *direct);

/* Takes a struct ts_direct, and finds a batch of its values. */
tristar_status ts_bisect(void *state, struct ts_range batch);

/* Once all batches are done. */
void ts_bisection_finish(const struct ts_direct *direct);

#endif
