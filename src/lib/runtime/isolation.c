#include "runtime/isolation.h"

#include "runtime/imports.h"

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

enum form { TEXT, NUMBER, CPU_LIST };

/* The program's settings that pass, if they are well formed: StarPU aborts on others. */
static const struct {
    const char *name; /* after STARPU_ */
    enum form form;
    const char *otherwise;
} passed[] = {
    {"SILENT", NUMBER, "1"},
    {"WORKERS_CPUID", CPU_LIST, NULL},
    {"WORKERS_COREID", CPU_LIST, NULL},
    {"BACKOFF_MIN", NUMBER, NULL},
    {"BACKOFF_MAX", NUMBER, NULL},
    {"PROFILING", NUMBER, NULL},
    {"WORKER_STATS", NUMBER, NULL},
    {"DISPLAY_BINDINGS", NUMBER, NULL},
    {"COMM_STATS", NUMBER, NULL},
    {"MPI_STATS", NUMBER, NULL},
    {"FXT_TRACE", NUMBER, NULL},
    {"FXT_PREFIX", TEXT, NULL},
    {"FXT_SUFFIX", TEXT, NULL},
    {"FXT_EVENTS", TEXT, NULL},
    {"TRACE_BUFFER_SIZE", NUMBER, NULL},
    {"GENERATE_TRACE", NUMBER, NULL},
    {"GENERATE_TRACE_OPTIONS", TEXT, NULL},
};

static const char *const fixed[][2] = {
    {"HOSTNAME", "tristar"}, /* or 1.4 would find the program's calibration, and overwrite it */
    {"MPI_NOBIND", "1"},
    {"HETEROPRIO_USE_AUTO_CALIBRATION", "0"},
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
    /* With 0, a start that follows one with the default, 1, frees the same CPU sets again. */
    {"WORKERS_GETBIND", "1"},
#endif
};

static bool has_form(const char *value, enum form form)
{
    if (!value || form == TEXT)
        return value != NULL;
    const size_t digits = strspn(value, "0123456789");
    return digits > 0 && digits < 5 &&
           !value[form == NUMBER ? digits : strspn(value, "0123456789 ,-")];
}

bool ts_program_binds_workers(void)
{
    return has_form(secure_getenv("STARPU_WORKERS_CPUID"), CPU_LIST) ||
           has_form(secure_getenv("STARPU_WORKERS_COREID"), CPU_LIST);
}

static const char *setting(const char *name)
{
    static const char prefix[] = "STARPU_";
    const char *value = isolation.getenv(name);
    if (strncmp(name, prefix, strlen(prefix)) != 0)
        return value;
    name += strlen(prefix);
    if (strcmp(name, "PERF_MODEL_DIR") == 0)
        return isolation.folder;
    if (strcmp(name, "WORKERS_NOBIND") == 0)
        return isolation.bind ? NULL : "1";
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (strcmp(name, fixed[i][0]) == 0)
            return fixed[i][1];
    for (size_t i = 0; i < sizeof passed / sizeof *passed; i++)
        if (strcmp(name, passed[i].name) == 0)
            return has_form(value, passed[i].form) ? value : passed[i].otherwise;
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

bool ts_program_starts_starpu(void)
{
    static const char *const starts[] = {"starpu_init", "starpu_initialize", "fstarpu_init",
                                         "starpu_mpi_init_conf"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (ts_is_imported(starts[i], "/libstarpu"))
            return true;
    return false;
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
