#include "runtime/machine.h"

#include "base/error.h"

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
#if HWLOC_API_VERSION >= 0x00020500
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
#endif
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

tristar_status ts_machine_place(const struct ts_settings *settings, struct ts_placement *placement)
{
    hwloc_cpuset_t allowed = ts_topology() ? hwloc_bitmap_alloc() : NULL;
    if (!allowed)
        return TS_FAIL(TRISTAR_ERROR_RUNTIME, "hwloc cannot read the machine's topology");
    hwloc_const_cpuset_t all = hwloc_topology_get_topology_cpuset(topology);
    if (hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD) != 0 ||
        !hwloc_bitmap_intersects(allowed, all))
        hwloc_bitmap_copy(allowed, all);
    const int most = (int)ts_min(STARPU_MAXCPUS, STARPU_NMAXWORKERS);
    const struct ts_core_limits limits = {
        .cores = (int)ts_max(settings->cores, 0),
        .max_workers = settings->max_workers > 0 ? (int)ts_min(settings->max_workers, most) : most,
        .quota = ts_cgroup_quota("/proc/self/cgroup", "/sys/fs/cgroup"),
        .oversubscribe = settings->oversubscribe != 0,
    };
    ts_place(topology, allowed, &limits, placement);
    hwloc_bitmap_free(allowed);
    return TRISTAR_OK;
}

/* A failure only costs locality. */
void ts_interleave(void *start, size_t size)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t skip = -(uintptr_t)start % page;
    if (size >= skip + page)
        hwloc_set_area_membind(topology, (char *)start + skip, (size - skip) / page * page,
                               hwloc_topology_get_topology_nodeset(topology),
                               HWLOC_MEMBIND_INTERLEAVE, HWLOC_MEMBIND_BYNODESET);
}
