/* What the process is allowed: memory under its limits, and threads for its BLAS. */
#ifndef TS_ALLOWANCE_H
#define TS_ALLOWANCE_H

#include <stdbool.h>

/* By `ulimit -v` or `ulimit -d`. */
bool ts_memory_is_limited(void);

/* Whether those leave room for that much more, and for the stacks of new threads. */
bool ts_has_room(double bytes, int threads);

/* The count in the first of OpenBLAS's variables that holds one, or else INT_MAX. */
int ts_threads_by_variables(void);

/* Finds the loaded libraries that have a count of threads. It may take the loader's lock. */
void ts_find_thread_counts(void);

/* The least of what the variables and those libraries allow now. */
int ts_threads_allowed(void);

#endif
