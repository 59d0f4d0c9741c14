/* Which cores a call uses, how they form workers, and which NUMA domain owns which work. */
#ifndef TS_PLACEMENT_H
#define TS_PLACEMENT_H

#include "base/arena.h"
#include "tristar.h"

#include <hwloc.h>
#include <sched.h>

enum { TS_MAX_CORES = 1024 };

struct ts_core {
    int os_index, logical_index; /* of the hardware thread */
    int node, socket;
    int worker; /* whose team it is in */
};

/* A worker runs on its first core, and forms a team with the others. */
struct ts_worker {
    int first_core, core_count;
    int domain;
};

/* What each thread is bound to. */
enum ts_binding { TS_BIND_ALLOWED, TS_BIND_NODE, TS_BIND_CORE };

struct ts_placement {
    int core_count, worker_count, domain_count;
    int team_size; /* of the largest team */
    bool teams;    /* tasks go to teams, if only of one core */
    enum ts_binding binding;
    cpu_set_t allowed;
    int domain_cores[TS_MAX_DOMAINS];
    struct ts_core cores[TS_MAX_CORES];
    struct ts_worker workers[TS_MAX_CORES];
};

struct ts_core_limits {
    int cores; /* 0 for one thread of every allowed core */
    int max_workers;
    int quota; /* a limit in cores, such as the cgroup's, or 0 */
    bool oversubscribe;
};

/* Spreads the cores evenly over the NUMA nodes, using SMT siblings last. `allowed` must hold a
 * hardware thread of the topology. */
void ts_place(hwloc_topology_t topology, hwloc_const_cpuset_t allowed,
              const struct ts_core_limits *limits, struct ts_placement *placement);

struct ts_core ts_core_of(hwloc_topology_t topology, hwloc_obj_t thread);

/* Fills in the domains and the team size, given the cores and each worker's share of them. */
void ts_placement_finish(struct ts_placement *placement);

/* The first of `total` rows or panels that a domain owns. Shares follow the number of cores. */
int64_t ts_domain_start(const struct ts_placement *placement, int domain, int64_t total);

int ts_domain_of(const struct ts_placement *placement, int64_t index, int64_t total);

#endif
