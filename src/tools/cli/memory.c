#include "cli/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { HUGE_PAGE = 1 << 21, CACHE_LINE = 64 };

/* The number after `key` at the start of a line, or infinity. */
static double number_in(const char *path, const char *key)
{
    FILE *file = fopen(path, "re");
    double number = INFINITY;
    char line[256];
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            char *end = NULL;
            const double value = strtod(line + strlen(key), &end);
            number = end > line + strlen(key) ? value : number;
        }
    if (file)
        fclose(file);
    return number;
}

static double cgroup_limit(void)
{
    FILE *file = fopen("/proc/self/cgroup", "re");
    double limit = INFINITY;
    char line[PATH_MAX / 2];
    while (file && fgets(line, sizeof line, file)) {
        char *group = strchr(line, '/');
        const bool unified = strncmp(line, "0::", 3) == 0;
        if (!group || (!unified && !strstr(line, ":memory:")))
            continue;
        for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
            char path[PATH_MAX];
            *end = '\0';
            snprintf(path, sizeof path, "/sys/fs/cgroup%s%s/memory.%s", unified ? "" : "/memory",
                     group, unified ? "max" : "limit_in_bytes");
            limit = fmin(limit, number_in(path, ""));
        }
    }
    if (file)
        fclose(file);
    return limit;
}

static double left_under(int resource, const char *usage)
{
    struct rlimit limit;
    const double used = 1024 * number_in("/proc/self/status", usage);
    return getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY
               ? INFINITY
               : fmax(0, (double)limit.rlim_cur - (isinf(used) ? 0 : used));
}

double memory_available(void)
{
    return fmin(fmin(1024 * number_in("/proc/meminfo", "MemAvailable:"), cgroup_limit()),
                fmin(left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:")));
}

double memory_peak(void)
{
    return 1024 * number_in("/proc/self/status", "VmHWM:");
}

double *allocate_doubles(int64_t count, struct fault *fault)
{
    const size_t bytes = (size_t)(count + 1) * sizeof(double);
    void *start = NULL;
    if (posix_memalign(&start, bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, bytes) != 0) {
        fault_set(fault, OUTCOME_MEMORY, "not enough memory: cannot allocate %s",
                  size_text((double)bytes).text);
        return NULL;
    }
    if (bytes >= HUGE_PAGE)
        madvise(start, bytes, MADV_HUGEPAGE);
    return start;
}

double *allocate_touched(int64_t count, struct fault *fault)
{
    double *start = allocate_doubles(count, fault);
    return start ? memset(start, 0, (size_t)count * sizeof *start) : NULL;
}
