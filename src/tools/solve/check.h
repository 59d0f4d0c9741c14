/* What --check measures, and its verdict. */
#ifndef SOLVE_CHECK_H
#define SOLVE_CHECK_H

#include "solve/run.h"

/* These fill run->check, and fail only for want of memory. The first finds the bounds, once the
 * library has accepted the matrix. The vectors are those in memory, if there are any. */
bool check_start(struct run *run);
bool check_vectors(struct run *run);
bool check_values(struct run *run);

/* If not, the fault says why. */
bool check_passes(const struct run *run);

#endif
