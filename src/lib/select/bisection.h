/* Eigenvalues by Sturm counts.
 *
 * LAPACK's dstebz has one shift at a time, and an even grid that is slow to reach a tiny value. */
#ifndef TS_SELECT_BISECTION_H
#define TS_SELECT_BISECTION_H

#include "select/direct.h"

/* The values that are found together. No value depends on the others in its batch. */
int64_t ts_bisection_batch(const struct ts_direct *direct, int64_t cores);

/* Takes a struct ts_direct, and finds a batch of its values. */
tristar_status ts_bisect(void *state, struct ts_range batch);

#endif
