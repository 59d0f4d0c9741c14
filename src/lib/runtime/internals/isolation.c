#include "runtime/internals.h"
#include "runtime/internals/imports.h"
#include "runtime/neighbours.h"
#include "runtime/variables.h"

#include <hwloc.h>
#include <pthread.h>
#include <starpu.h>
#include <stdlib.h>
#include <string.h>

static struct {
    pthread_mutex_t lock;
    int users;
    struct ts_redirection redirection;
    const char *folder;
    bool bind;
    /* Taken beforehand, in case StarPU is linked into this very object. */
    char *(*volatile getenv)(const char *name);
    int (*volatile load_topology)(hwloc_topology_t topology);
} isolation = {.lock = PTHREAD_MUTEX_INITIALIZER};

static const char *const fixed[][2] = {
    /* Or 1.4 would find the program's calibration, and overwrite it. */
    {"STARPU_HOSTNAME", "tristar"},
    {"STARPU_SILENT", "1"},
    {"STARPU_MPI_NOBIND", "1"},
    {"STARPU_HETEROPRIO_USE_AUTO_CALIBRATION", "0"},
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
    /* With 0, a start that follows one with the default, 1, frees the same CPU sets again. */
    {"STARPU_WORKERS_GETBIND", "1"},
#endif
};

static const char *setting(const char *name)
{
    const char *value = isolation.getenv(name);
    if (ts_variable_passes(name, value))
        return value;
    if (strcmp(name, "STARPU_PERF_MODEL_DIR") == 0)
        return isolation.folder;
    if (strcmp(name, "STARPU_WORKERS_NOBIND") == 0)
        return isolation.bind ? NULL : "1";
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (strcmp(name, fixed[i][0]) == 0)
            return fixed[i][1];
    return NULL;
}

/* All CPUs and one NUMA node, without probing devices or each CPU. */
static int load_plain_topology(hwloc_topology_t topology)
{
    hwloc_topology_set_io_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    hwloc_topology_set_components(topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
    const int error = isolation.load_topology(topology);
    hwloc_obj_t node = error ? NULL : hwloc_get_obj_by_type(topology, HWLOC_OBJ_NUMANODE, 0);
    hwloc_nodeset_t first = node && node->next_cousin ? hwloc_bitmap_dup(node->nodeset) : NULL;
    if (first)
        hwloc_topology_restrict(topology, first, HWLOC_RESTRICT_FLAG_BYNODESET);
    hwloc_bitmap_free(first);
    return error;
}

static unsigned no_devices(void)
{
    return 0;
}

static int no_cuda_devices(int *count)
{
    return *count = 0;
}

static int no_opencl_platforms(unsigned room, void *platforms, unsigned *count)
{
    (void)room;
    (void)platforms;
    *count = 0;
    return 0;
}

static bool replace(const char *name, ts_function replacement)
{
    const void *in_starpu = starpu_sched_get_predefined_policies();
    return ts_import_redirect(&isolation.redirection, in_starpu, name, replacement);
}

static bool replace_imports(void)
{
    isolation.getenv = getenv;
    isolation.load_topology = hwloc_topology_load;
    if (!replace("getenv", (ts_function)setting)) {
        ts_imports_restore(&isolation.redirection);
        return false;
    }
    replace("hwloc_topology_load", (ts_function)load_plain_topology);
    replace("cudaGetDeviceCount", (ts_function)no_cuda_devices);
    /* StarPU asks for the platforms once in a process, and the program may want them later. */
    if (!replace("_starpu_opencl_get_device_count", (ts_function)no_devices) &&
        !ts_program_starts_starpu())
        replace("clGetPlatformIDs", (ts_function)no_opencl_platforms);
    return true;
}

/* Tried with the very function that it would replace. */
bool ts_isolation_works(void)
{
    pthread_mutex_lock(&isolation.lock);
    const bool works = isolation.users > 0 || replace("getenv", (ts_function)getenv);
    if (isolation.users == 0)
        ts_imports_restore(&isolation.redirection);
    pthread_mutex_unlock(&isolation.lock);
    return works;
}

bool ts_isolation_begin(const char *folder, bool bind)
{
    pthread_mutex_lock(&isolation.lock);
    isolation.folder = folder;
    isolation.bind = bind;
    const bool begun = isolation.users > 0 || replace_imports();
    isolation.users += begun;
    pthread_mutex_unlock(&isolation.lock);
    return begun;
}

void ts_isolation_end(void)
{
    pthread_mutex_lock(&isolation.lock);
    if (--isolation.users == 0)
        ts_imports_restore(&isolation.redirection);
    pthread_mutex_unlock(&isolation.lock);
}
