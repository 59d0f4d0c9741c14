/* How much memory there is, and large arrays. */
#ifndef CLI_MEMORY_H
#define CLI_MEMORY_H

#include "io/fault.h"

#include <stdint.h>

/* In bytes: the least of what the machine, the cgroups and the process's limits leave. */
double memory_available(void);

/* The most resident memory that this process has had, in bytes. */
double memory_peak(void);

/* On huge pages where possible, to be given back with free(). NULL sets the fault. */
double *allocate_doubles(int64_t count, struct fault *fault);

/* The same, zeroed, so that no timed run pays for fresh pages. */
double *allocate_touched(int64_t count, struct fault *fault);

#endif
