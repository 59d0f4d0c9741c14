#include "runtime/affinity.h"

#include "runtime/objects.h"

#include <stdlib.h>
#include <string.h>

/* Tristar links no OpenMP; it asks the one that the program has loaded. */
struct openmp {
    int (*in_parallel)(void);
    int (*place_count)(void);
    int (*place_size)(int place);
    void (*place_cpus)(int place, int *cpus);
};

static bool find_openmp(const ts_object *library, struct openmp *omp)
{
    return (omp->in_parallel = ts_object_symbol(library, "omp_in_parallel")) &&
           (omp->place_count = ts_object_symbol(library, "omp_get_num_places")) &&
           (omp->place_size = ts_object_symbol(library, "omp_get_place_num_procs")) &&
           (omp->place_cpus = ts_object_symbol(library, "omp_get_place_proc_ids"));
}

static void add_place(const struct openmp *omp, int place, cpu_set_t *set)
{
    int cpus[CPU_SETSIZE];
    const int size = omp->place_size(place);
    if (size > CPU_SETSIZE)
        return;
    omp->place_cpus(place, cpus);
    for (int i = 0; i < size; i++)
        CPU_SET(cpus[i], set);
}

/* Returns whether this is the OpenMP that has pinned the thread. */
static bool widen(const ts_object *library, cpu_set_t *allowed)
{
    struct openmp omp;
    if (!find_openmp(library, &omp) || omp.in_parallel() || omp.place_count() == 0)
        return false;
    cpu_set_t first;
    CPU_ZERO(&first);
    add_place(&omp, 0, &first);
    if (!CPU_EQUAL(&first, allowed))
        return false;
    for (int place = 1; place < omp.place_count(); place++)
        add_place(&omp, place, allowed);
    return true;
}

void ts_allowed_cpus(cpu_set_t *allowed)
{
    if (sched_getaffinity(0, sizeof *allowed, allowed) != 0)
        memset(allowed, 0xff, sizeof *allowed);
    bool done = !(getenv("OMP_PROC_BIND") || getenv("OMP_PLACES") || getenv("GOMP_CPU_AFFINITY") ||
                  getenv("KMP_AFFINITY"));
    struct ts_exporters search = {.name = "omp_get_num_places"};
    while (!done && ts_next_exporter(&search))
        done = widen(&search.object, allowed);
}
