/* Eigenvalues by Sturm counts.
 *
 * LAPACK's dstebz has one shift at a time, and an even grid that is slow to reach a tiny value. */
#ifndef TS_SELECT_BISECTION_H
#define TS_SELECT_BISECTION_H

#include "select/direct.h"

/* The values that are found together. It does not depend on the workers, and so neither do they. */
int64_t ts_bisection_batch(const struct ts_direct *direct);

/* Takes a struct ts_direct, and finds a batch of its values. */
tristar_status ts_bisect(void *state, struct ts_range batch);

/* Once all batches are done. */
void ts_bisection_finish(const struct ts_direct *direct);

#endif
