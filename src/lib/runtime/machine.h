/* The machine, and the part of it that the calling thread may use. */
#ifndef TS_MACHINE_H
#define TS_MACHINE_H

#include "base/settings.h"
#include "runtime/placement.h"

/* Loaded once. NULL if hwloc fails. */
hwloc_topology_t ts_topology(void);

/* The most cores that the caller's role allows, or 0 for any number. */
int ts_role_limit(const struct ts_settings *settings);

/* The placement for these settings, within the allowed CPUs, the cgroup's CPU quota and the role's
 * limit. */
tristar_status ts_machine_place(const struct ts_settings *settings, struct ts_placement *placement);

/* The number in one of StarPU's environment variables, or -1. */
int ts_starpu_number(const char *variable);

/* The workers that the cores of the option `simulate` would get from a StarPU of Tristar's own. */
int64_t ts_simulated_workers(const struct ts_settings *settings);

/* Binds the calling thread as the placement says for one of its cores. */
void ts_bind(const struct ts_placement *placement, int core);

/* The tightest CPU quota, in whole cores, of the cgroups that the file `membership` names under
 * `mount` and of their ancestors; 0 if there is none. */
int ts_cgroup_quota(const char *membership, const char *mount);

/* Spreads the pages of a block over all NUMA nodes, or gives it the default policy back. */
void ts_interleave(void *start, size_t size, bool interleaved);

#endif
