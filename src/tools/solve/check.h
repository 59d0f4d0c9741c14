/* What --check measures, and its verdict. */
#ifndef SOLVE_CHECK_H
#define SOLVE_CHECK_H

#include "solve/run.h"

struct accuracy check_bounds(const struct run *run);

/* These fill run->check, and fail only for want of memory. The vectors are those in memory. */
bool check_vectors(struct run *run);
bool check_values(struct run *run);

/* If not, the fault says why. */
bool check_passes(const struct run *run);

#endif
