/* The memory that a solve or an SVD will take. */
#ifndef SOLVE_FORECAST_H
#define SOLVE_FORECAST_H

#include "solve/run.h"

/* Whether U, or V, is computed. Each is if nothing names the other, and the check needs both. */
bool forecast_has_side(const struct arguments *args, bool right);

/* Sets the run's forecast, with the vectors held in memory. If a band is past the budget, it finds
 * the reduction that comes nearest. */
void forecast_make(struct run *run);

/* Refuses a forecast that is past the budget, with the flags that need less. A band is set to be
 * reduced, or not to be, if only that fits. */
bool forecast_fits(const struct run *run);

/* The same for a command that has no run, within the memory that is available. */
bool forecast_allows(const struct arguments *args, const struct matrix *matrix, int64_t count,
                     struct fault *fault);

#endif
