#include "runtime/startup.h"

#include <ftw.h>
#include <limits.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define FOLDER_VARIABLE "STARPU_PERF_MODEL_DIR"

enum { OVERRIDES = 6, ADDRESS_SPACE_PER_THREAD = 80 << 20, FILE_ROOM = 1 << 20 };

static char folder_setting[sizeof FOLDER_VARIABLE + 160] = FOLDER_VARIABLE "=";
static char *const folder = folder_setting + sizeof FOLDER_VARIABLE;
static pid_t folder_owner;

/* StarPU takes some settings from the environment only. It reads them from this copy, which
 * outlives the start because other threads may be reading it too; setenv would race with them. */
static char **environment;

static bool usable_folder(const char *path)
{
    struct statvfs disk;
    return path && access(path, W_OK | X_OK) == 0 && statvfs(path, &disk) == 0 &&
           disk.f_bavail * disk.f_frsize >= FILE_ROOM;
}

static bool make_folder(void)
{
    if (folder_owner == getpid() && usable_folder(folder))
        return true;
    const char *const parents[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp"};
    const size_t room = sizeof folder_setting - sizeof FOLDER_VARIABLE;
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++)
        if (usable_folder(parents[i]) &&
            (size_t)snprintf(folder, room, "%s/tristar-XXXXXX", parents[i]) < room &&
            mkdtemp(folder)) {
            folder_owner = getpid();
            return true;
        }
    return false;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *where)
{
    (void)status;
    (void)type;
    (void)where;
    remove(path);
    return 0;
}

void ts_starpu_remove_files(void)
{
    if (folder_owner == getpid())
        nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    folder_owner = 0;
}

/* StarPU aborts if it cannot make its threads' stacks and heaps, or write its small files. */
static bool within_limits(int threads)
{
    struct rlimit file_size;
    if (getrlimit(RLIMIT_FSIZE, &file_size) == 0 && file_size.rlim_cur < FILE_ROOM)
        return false;
    const size_t size = (size_t)(threads + 2) * ADDRESS_SPACE_PER_THREAD;
    void *probe = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
}

static bool prepare_environment(bool bind)
{
    const bool own_folder = !usable_folder(getenv(FOLDER_VARIABLE));
    int64_t count = 0;
    while (environ && environ[count])
        count++;
    free(environment);
    environment = ts_alloc_zero(count + OVERRIDES + 1, sizeof *environment);
    if (!environment || (own_folder && !make_folder()))
        return false;
    /* The first of two entries with one name counts. */
    char **next = environment;
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
    /* With 0, a start that follows one with the default, 1, frees the same CPU sets again. */
    *next++ = "STARPU_WORKERS_GETBIND=1";
#else
    *next++ = "STARPU_WORKERS_GETBIND=0";
#endif
    if (own_folder)
        *next++ = folder_setting;
    for (int64_t i = 0; i < count; i++)
        *next++ = environ[i];
    *next++ = "STARPU_SILENT=1";
    *next++ = "STARPU_MPI_NOBIND=1";
    /* Probing devices and each CPU would take most of the start. A made-up topology would lose
     * against this setting. */
    if (!getenv("HWLOC_SYNTHETIC") && !getenv("HWLOC_XMLFILE") && !getenv("HWLOC_FSROOT"))
        *next++ = "HWLOC_COMPONENTS=-x86,-pci,-opencl,-gl,-linux:pci,-linux:io";
    if (!bind && !getenv("STARPU_WORKERS_CPUID") && !getenv("STARPU_WORKERS_COREID"))
        *next = "STARPU_WORKERS_NOBIND=1";
    return true;
}

void ts_starpu_with_environment(void (*function)(void *argument), void *argument)
{
    char **original = environ;
    environ = environment;
    function(argument);
    if (environ == environment)
        environ = original;
}

struct start {
    struct starpu_conf *conf;
    int error;
};

static void initialise(void *argument)
{
    struct start *start = argument;
    start->error = starpu_init(start->conf);
}

bool ts_starpu_start(const struct ts_placement *placement, const char *scheduler)
{
    struct starpu_conf conf;
    if (!within_limits(placement->core_count) || !prepare_environment(placement->bind) ||
        starpu_conf_init(&conf) != 0)
        return false;
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
    starpu_conf_noworker(&conf);
#else
    conf.ncuda = conf.nopencl = conf.nmic = conf.nmpi_ms = 0;
#endif
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = placement->worker_count;
    conf.reserve_ncpus = 0;
    conf.catch_signals = 0;
    conf.sched_policy_name = scheduler;
    conf.use_explicit_workers_bindid = 1;
    for (int w = 0; w < STARPU_NMAXWORKERS; w++) {
        const struct ts_worker *worker = &placement->workers[w % placement->worker_count];
        conf.workers_bindid[w] = (unsigned)placement->cores[worker->first_core].logical_index;
    }
    struct start start = {&conf, 0};
    ts_starpu_with_environment(initialise, &start);
    return start.error == 0;
}

bool ts_starpu_has_scheduler(const char *name)
{
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if ((*policy)->policy_name && strcmp((*policy)->policy_name, name) == 0)
            return true;
    return false;
}
