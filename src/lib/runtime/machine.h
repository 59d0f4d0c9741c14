/* The machine, and the part of it that the calling thread may use. */
#ifndef TS_MACHINE_H
#define TS_MACHINE_H

#include "base/settings.h"
#include "runtime/placement.h"

/* Loaded once. NULL if hwloc fails. */
hwloc_topology_t ts_topology(void);

/* The placement for these settings, within the affinity mask and the cgroup's CPU quota. */
tristar_status ts_machine_place(const struct ts_settings *settings, struct ts_placement *placement);

/* The tightest CPU quota, in whole cores, of the cgroups that the file `membership` names under
 * `mount` and of their ancestors; 0 if there is none. */
int ts_cgroup_quota(const char *membership, const char *mount);

/* Spreads the pages of a block over all NUMA nodes. */
void ts_interleave(void *start, size_t size);

#endif
