#include "runtime/machine.h"

#include "base/error.h"
#include "runtime/affinity.h"
#include "runtime/allowance.h"

#include <hwloc/glibc-sched.h>
#include <limits.h>
#include <starpu_config.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static hwloc_topology_t topology;

static void load_topology(void)
{
    if (hwloc_topology_init(&topology) != 0) {
        topology = NULL;
        return;
    }
    /* That one would move the calling thread to each CPU in turn. */
    hwloc_topology_set_components(topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
    if (hwloc_topology_load(topology) != 0) {
        hwloc_topology_destroy(topology);
        topology = NULL;
    }
}

hwloc_topology_t ts_topology(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_topology);
    return topology;
}

/* Reads up to two numbers; "max", like a missing file, leaves them 0. */
static void read_numbers(const char *folder, const char *name, long long *numbers)
{
    char text[PATH_MAX + 32];
    snprintf(text, sizeof text, "%s/%s", folder, name);
    numbers[0] = numbers[1] = 0;
    FILE *file = fopen(text, "re");
    if (!file)
        return;
    if (fgets(text, sizeof text, file)) {
        char *rest = NULL;
        numbers[0] = strtoll(text, &rest, 10);
        numbers[1] = strtoll(rest, NULL, 10);
    }
    fclose(file);
}

static int tighter(int quota, const char *folder)
{
    long long limit[2];
    read_numbers(folder, "cpu.max", limit);
    if (limit[0] <= 0) {
        long long period[2];
        read_numbers(folder, "cpu.cfs_quota_us", limit);
        read_numbers(folder, "cpu.cfs_period_us", period);
        limit[1] = period[0];
    }
    if (limit[0] <= 0 || limit[1] <= 0)
        return quota;
    const int cores = (int)ts_clamp(ts_ceil_div(limit[0], limit[1]), 1, TS_MAX_CORES);
    return quota > 0 && quota < cores ? quota : cores;
}

int ts_cgroup_quota(const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (!file)
        return 0;
    int quota = 0;
    char line[PATH_MAX / 2];
    /* Lines are "id:controllers:path"; version 2 has no controllers. */
    while (fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        const char *controllers = strsep(&path, ":");
        if (!path || (*controllers && !strstr(controllers, "cpu")))
            continue;
        path[strcspn(path, "\n")] = '\0';
        for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
            char folder[PATH_MAX];
            *end = '\0';
            snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers, path);
            quota = tighter(quota, folder);
        }
    }
    fclose(file);
    return quota;
}

int ts_starpu_number(const char *variable)
{
    const char *value = getenv(variable);
    return value ? (int)strtol(value, NULL, 10) : -1;
}

static const int most_workers =
    STARPU_MAXCPUS < STARPU_NMAXWORKERS ? STARPU_MAXCPUS : STARPU_NMAXWORKERS;

int64_t ts_simulated_workers(const struct ts_settings *settings)
{
    return ts_min(settings->simulate, settings->max_workers ? settings->max_workers : most_workers);
}

int ts_role_limit(const struct ts_settings *settings)
{
    if (settings->role == TRISTAR_ROLE_LIBRARY || settings->cores >= 0)
        return 0;
    if (settings->role != TRISTAR_ROLE_DROP_IN) /* which leaves that to an errand */
        ts_find_thread_counts();
    return (int)ts_min(ts_threads_allowed(), TS_MAX_CORES);
}

tristar_status ts_machine_place(const struct ts_settings *settings, struct ts_placement *placement)
{
    hwloc_cpuset_t allowed = ts_topology() ? hwloc_bitmap_alloc() : NULL;
    if (!allowed)
        return TS_FAIL(TRISTAR_ERROR_RUNTIME, "hwloc cannot read the machine's topology");
    hwloc_const_cpuset_t all = hwloc_topology_get_topology_cpuset(topology);
    cpu_set_t cpus;
    ts_allowed_cpus(&cpus);
    hwloc_cpuset_from_glibc_sched_affinity(topology, allowed, &cpus, sizeof cpus);
    if (!hwloc_topology_is_thissystem(topology) || !hwloc_bitmap_intersects(allowed, all))
        hwloc_bitmap_copy(allowed, all);
    const int quota = ts_cgroup_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    const int limit = ts_role_limit(settings);
    const struct ts_core_limits limits = {
        .cores = (int)ts_max(settings->cores, 0),
        .max_workers =
            (int)ts_min(settings->max_workers ? settings->max_workers : most_workers, most_workers),
        .quota = limit && (!quota || limit < quota) ? limit : quota,
        .oversubscribe = settings->oversubscribe != 0,
    };
    ts_place(topology, allowed, &limits, placement);
    hwloc_bitmap_free(allowed);
    /* Tasks are measured in the way that they would run on the simulated cores. */
    placement->teams |= ts_simulated_workers(settings) < settings->simulate;
    if (ts_starpu_number("STARPU_WORKERS_NOBIND") > 0)
        placement->binding = TS_BIND_ALLOWED;
    return TRISTAR_OK;
}

/* A failure, here and below, only costs locality. */
void ts_bind(const struct ts_placement *placement, int core)
{
    const struct ts_core *own = &placement->cores[core];
    cpu_set_t set = placement->allowed;
    for (hwloc_obj_t thread = hwloc_get_obj_by_type(topology, HWLOC_OBJ_PU, 0); thread;
         thread = thread->next_cousin) {
        const struct ts_core other = ts_core_of(topology, thread);
        if ((placement->binding == TS_BIND_CORE && other.os_index != own->os_index) ||
            (placement->binding == TS_BIND_NODE && other.node != own->node))
            CPU_CLR(other.os_index, &set);
    }
    if (hwloc_topology_is_thissystem(topology))
        sched_setaffinity(0, sizeof set, &set);
}

void ts_interleave(void *start, size_t size, bool interleaved)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t skip = -(uintptr_t)start % page;
    if (size >= skip + page)
        hwloc_set_area_membind(topology, (char *)start + skip, (size - skip) / page * page,
                               hwloc_topology_get_topology_nodeset(topology),
                               interleaved ? HWLOC_MEMBIND_INTERLEAVE : HWLOC_MEMBIND_DEFAULT,
                               HWLOC_MEMBIND_BYNODESET);
}
