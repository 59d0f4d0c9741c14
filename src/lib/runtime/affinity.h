/* The CPUs that a call may use. */
#ifndef TS_AFFINITY_H
#define TS_AFFINITY_H

#include <sched.h>

/* Those of the calling thread. But where OpenMP has pinned serial code to its first place, those of
 * all places, which lie within the mask that the process started with. */
void ts_allowed_cpus(cpu_set_t *allowed);

#endif
