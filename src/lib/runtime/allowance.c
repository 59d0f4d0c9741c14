#include "runtime/allowance.h"

#include "runtime/objects.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool ts_memory_is_limited(void)
{
    return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

/* It follows `ulimit -s`, which Fortran programs often raise. */
static double stack_bytes(void)
{
    pthread_attr_t attributes;
    size_t size = 0;
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &size);
        pthread_attr_destroy(&attributes);
    }
    return (double)size;
}

bool ts_has_room(double bytes, int threads)
{
    if (!ts_memory_is_limited())
        return true;
    bytes += threads * stack_bytes();
    const size_t size = bytes < (double)PTRDIFF_MAX ? (size_t)bytes : PTRDIFF_MAX;
    void *probe = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
}

int ts_threads_by_variables(void)
{
    static const char *const variables[] = {"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                            "OMP_NUM_THREADS"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *text = getenv(variables[i]);
        const long count = text ? strtol(text, NULL, 10) : 0;
        if (count > 0 && count < INT_MAX)
            return (int)count;
    }
    return INT_MAX;
}

typedef int (*thread_count)(void);

enum { MOST_COUNTS = 32 };
static _Atomic thread_count counts[MOST_COUNTS];

/* Opening the library waits until it is ready for calls, and makes it stay. */
static void keep(const struct ts_exporters *found)
{
    const thread_count count = (thread_count)found->address;
    if (!dlopen(found->object.dlpi_name, RTLD_LAZY | RTLD_NOLOAD))
        return;
    for (int i = 0; i < MOST_COUNTS; i++) {
        thread_count there = NULL;
        if (atomic_compare_exchange_strong(&counts[i], &there, count) || there == count)
            return;
    }
}

void ts_find_thread_counts(void)
{
    static const char *const names[] = {"openblas_get_num_threads",
                                        "openblas_get_num_threads64_",
                                        "scipy_openblas_get_num_threads",
                                        "scipy_openblas_get_num_threads64_",
                                        "MKL_Get_Max_Threads",
                                        "bli_thread_get_num_threads",
                                        "flexiblas_get_num_threads",
                                        "omp_get_max_threads"};
    static _Atomic uint64_t searched;
    const uint64_t version = ts_objects_version();
    for (size_t i = 0; searched != version && i < sizeof names / sizeof *names; i++)
        for (struct ts_exporters search = {.name = names[i]}; ts_next_exporter(&search);)
            keep(&search);
    searched = version;
}

int ts_threads_allowed(void)
{
    int least = ts_threads_by_variables();
    for (int i = 0; i < MOST_COUNTS && counts[i]; i++) {
        const int count = counts[i]();
        least = count > 0 && count < least ? count : least;
    }
    return least;
}
