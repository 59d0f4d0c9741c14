#include "runtime/startup.h"

#include "runtime/allowance.h"
#include "runtime/errand.h"
#include "runtime/internals.h"
#include "runtime/machine.h"
#include "runtime/neighbours.h"
#include "runtime/variables.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { HEAP_PER_THREAD = 72 << 20, FILE_ROOM = 1 << 20 };

/* StarPU's paths are short. */
enum { PATH_SIZE = 160 };

static char folder[PATH_SIZE];
static pid_t folder_owner;
static bool isolated, starpu_binds;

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
    const char *const parents[] = {getenv("TMPDIR"), "/dev/shm", "/tmp", "/var/tmp"};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++)
        if (usable_folder(parents[i]) &&
            (size_t)snprintf(folder, sizeof folder, "%s/tristar-XXXXXX", parents[i]) <
                sizeof folder &&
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
    return ts_has_room((threads + 2.0) * HEAP_PER_THREAD, threads + 2);
}

static bool initialise(const struct ts_placement *placement, const char *scheduler)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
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
    return starpu_init(&conf) == 0;
}

/* Where StarPU keeps its calibration when it is left to itself. */
static bool find_home(char *path)
{
    static const char *const variables[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME"};
    const char *named = getenv("STARPU_PERF_MODEL_DIR");
#ifdef STARPU_PERF_MODEL_DIR
    named = named ? named : STARPU_PERF_MODEL_DIR;
#endif
    const char *home = named;
    for (size_t i = 0; !home && i < sizeof variables / sizeof *variables; i++)
        home = getenv(variables[i]);
    return home && *home &&
           snprintf(path, PATH_SIZE, "%s%s", home, named ? "" : "/.starpu/sampling") < PATH_SIZE;
}

/* Whether a folder is usable, or could be made. */
static bool can_have(const char *home, const char *name)
{
    char path[2 * PATH_SIZE];
    snprintf(path, sizeof path, "%s%s/%s/", *home == '/' ? "/" : "./", home, name);
    while (access(path, F_OK) != 0 && errno == ENOENT && strrchr(path, '/'))
        *strrchr(path, '/') = '\0';
    return usable_folder(path);
}

const char *ts_starpu_obstacle(void)
{
    char home[PATH_SIZE];
    return find_home(home) && can_have(home, "bus") && can_have(home, "codelets")
               ? ts_unsafe_variable()
               : "no writable folder for its calibration";
}

/* A StarPU aborts on a calibration that another process has half written. */
static int lock_home(void)
{
    char home[PATH_SIZE] = "";
    find_home(home);
    for (char *slash = home; slash && *slash;) {
        slash = strchr(slash + 1, '/');
        if (slash)
            *slash = '\0';
        mkdir(home, S_IRWXU);
        if (slash)
            *slash = '/';
    }
    const int lock = open(home, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock >= 0)
        flock(lock, LOCK_EX);
    return lock;
}

static bool start_publicly(const struct ts_placement *placement, const char *scheduler)
{
    /* StarPU will load device drivers, so the loader must be free. */
    static struct ts_errand knock;
    const int lock = !ts_starpu_obstacle() && ts_errand_run(&knock) ? lock_home() : -1;
    if (lock < 0)
        return false;
    const bool started = initialise(placement, scheduler);
    flock(lock, LOCK_UN); /* a forked child may have the descriptor too */
    close(lock);
    return started;
}

bool ts_starpu_run_on(int worker, struct starpu_codelet *codelet, void *argument)
{
    struct starpu_task *task = starpu_task_create();
    task->cl = codelet;
    task->cl_arg = argument;
    task->sched_ctx = 0;
    task->execute_on_a_specific_worker = 1;
    task->workerid = (unsigned)worker;
    if (starpu_task_submit(task) == 0)
        return true;
    task->destroy = 0;
    starpu_task_destroy(task);
    return false;
}

static void bind_worker(void *buffers[], void *argument)
{
    (void)buffers;
    const struct ts_placement *placement = argument;
    ts_bind(placement, placement->workers[starpu_worker_get_id()].first_core);
}

bool ts_starpu_start(const struct ts_placement *placement, const char *scheduler)
{
    if (!within_limits(placement->core_count))
        return false;
    starpu_binds = placement->binding == TS_BIND_CORE || ts_program_binds_workers();
    isolated = ts_isolation_works() && make_folder() && ts_isolation_begin(folder, starpu_binds);
    const bool started = (isolated ? initialise : start_publicly)(placement, scheduler);
    if (isolated)
        ts_isolation_end();
    /* StarPU is done with the folder, unless the program takes it over and has models to save. */
    if (started)
        starpu_pause(); /* its workers would spin on the cores that this thread needs */
    if (!started || !ts_program_starts_starpu())
        ts_starpu_remove_files();
    if (!started)
        return false;
    starpu_resume();
    static struct starpu_codelet bind = {
        .where = STARPU_CPU, .cpu_funcs = {bind_worker}, .name = "bind"};
    /* Without isolation, StarPU has bound each worker to a core. */
    const bool rebinds = !starpu_binds && (placement->binding == TS_BIND_NODE || !isolated);
    for (int w = 0; rebinds && w < placement->worker_count; w++)
        ts_starpu_run_on(w, &bind, (void *)placement);
    return true;
}

void ts_starpu_with_settings(void (*function)(void *argument), void *argument)
{
    const bool begun = isolated && ts_isolation_begin(folder, starpu_binds);
    function(argument);
    if (begun)
        ts_isolation_end();
}

static void shut_down(void *unused)
{
    (void)unused;
    starpu_shutdown();
}

void ts_starpu_stop(void)
{
    ts_starpu_with_settings(shut_down, NULL);
    if (!starpu_is_initialized())
        ts_starpu_remove_files();
}

bool ts_starpu_has_scheduler(const char *name)
{
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if ((*policy)->policy_name && strcmp((*policy)->policy_name, name) == 0)
            return true;
    return false;
}
