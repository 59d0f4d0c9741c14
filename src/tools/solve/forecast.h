/* The memory that a solve or an SVD will take, roughly. */
#ifndef SOLVE_FORECAST_H
#define SOLVE_FORECAST_H

#include "solve/run.h"

/* Whether U, or V, is computed. Each is if nothing names the other, and the check needs both. */
bool forecast_has_side(const struct arguments *args, bool right);

/* In bytes: the vectors, if they are held in memory. */
double forecast_vectors(const struct run *run);

/* With all else. */
double forecast_total(const struct run *run);

/* Refuses what is past the budget, with the flags that need less. A wide band whose chains
 * would not fit is set to be reduced. */
bool forecast_fits(const struct run *run);

#endif
