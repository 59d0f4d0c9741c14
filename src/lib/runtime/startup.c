#include "runtime/startup.h"

#include "runtime/isolation.h"
#include "runtime/machine.h"

#include <ftw.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { ADDRESS_SPACE_PER_THREAD = 80 << 20, FILE_ROOM = 1 << 20 };

static char folder[160]; /* StarPU's paths are short */
static pid_t folder_owner;
static bool starpu_binds;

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
    const size_t size = (size_t)(threads + 2) * ADDRESS_SPACE_PER_THREAD;
    void *probe = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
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
    bool started = false;
    starpu_binds = placement->binding == TS_BIND_CORE || ts_program_binds_workers();
    if (within_limits(placement->core_count) && make_folder() &&
        ts_isolation_begin(folder, starpu_binds)) {
        started = initialise(placement, scheduler);
        ts_isolation_end();
    }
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
    const bool to_nodes = !starpu_binds && placement->binding == TS_BIND_NODE;
    for (int w = 0; to_nodes && w < placement->worker_count; w++)
        ts_starpu_run_on(w, &bind, (void *)placement);
    return true;
}

void ts_starpu_with_settings(void (*function)(void *argument), void *argument)
{
    const bool isolated = ts_isolation_begin(folder, starpu_binds);
    function(argument);
    if (isolated)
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
