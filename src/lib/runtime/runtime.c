#include "runtime/runtime.h"

#include "base/error.h"
#include "plan/costs.h"
#include "runtime/affinity.h"
#include "runtime/allowance.h"
#include "runtime/errand.h"
#include "runtime/floats.h"
#include "runtime/handles.h"
#include "runtime/machine.h"
#include "runtime/neighbours.h"
#include "runtime/startup.h"
#include "runtime/throttle.h"

#include <sched.h>
#include <starpu.h>
#include <stdlib.h>
#include <string.h>

static const double linger_seconds = 0.5;

/* StarPU aborts if an allocation fails, so the drop-in wants this much to spare for each CPU. */
static const double ample_bytes = 0x1p30;

/* What Tristar's own StarPU was started for. */
struct purpose {
    int64_t cores, role_limit, max_workers, oversubscribe, simulates_teams;
    char scheduler[TS_NAME_SIZE];
    cpu_set_t affinity;
};

enum phase { DOWN, STARTING, UP, STOPPING };

/* A keeper thread starts and stops StarPU, so that no thread of the program has its affinity or
 * signal mask touched. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    enum phase phase;
    int users;
    bool paused;
    bool claimed; /* among the copies of the library */
    bool lingers;
    double idle_since;
    pthread_t keeper;
    bool keeper_joinable;
    struct purpose purpose;
    struct ts_runtime runtime;
    struct ts_placement planned;
    double forgone, forgone_at; /* recent serial work that workers would have shared */
    bool started_before_fork, forked;
} own = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void enter_phase(enum phase phase)
{
    own.phase = phase;
    pthread_cond_broadcast(&own.changed);
}

/* Called with the lock held. Each claim is followed by an unclaim_if_down. */
static bool claim(void)
{
    return own.claimed || (own.claimed = ts_claim_starpu());
}

static void unclaim_if_down(void)
{
    if (own.claimed && own.phase == DOWN) {
        own.claimed = false;
        ts_unclaim_starpu();
    }
}

static bool start(struct ts_runtime *runtime)
{
    const struct ts_placement *p = &runtime->placement;
    sched_setaffinity(0, sizeof own.purpose.affinity, &own.purpose.affinity);
    for (int w = 0; w < p->worker_count; w++)
        runtime->starpu_id[w] = w;
    runtime->task_limit = -1;
    runtime->teams = p->teams ? ts_teams_create(p) : NULL;
    if ((runtime->teams || !p->teams) && ts_starpu_start(p, own.purpose.scheduler))
        return true;
    ts_teams_destroy(runtime->teams);
    return false;
}

static void wait_until_idle(void)
{
    while (own.phase == UP) {
        const double deadline = own.idle_since + linger_seconds;
        if (own.users > 0) {
            pthread_cond_wait(&own.changed, &own.lock);
        } else if (ts_seconds() < deadline) {
            const time_t whole = (time_t)deadline;
            const struct timespec until = {whole, (long)((deadline - (double)whole) * 1e9)};
            pthread_cond_timedwait(&own.changed, &own.lock, &until);
        } else {
            enter_phase(STOPPING);
        }
    }
}

/* Called with the lock held. */
static void set_paused(bool paused)
{
    if (paused != own.paused)
        (paused ? starpu_pause : starpu_resume)();
    own.paused = paused;
}

static void *keep(void *unused)
{
    TS_HOLD_FLOATS;
    if (start(&own.runtime)) {
        ts_block_cache_limit(TS_WORKING_CACHE *
                             (size_t)ts_ceil_div(own.runtime.placement.core_count, 4));
        pthread_mutex_lock(&own.lock);
        own.paused = false;
        own.users = 1; /* the thread that asked for the start */
        enter_phase(UP);
        wait_until_idle();
        pthread_mutex_unlock(&own.lock);
        starpu_resume();
        ts_teams_destroy(own.runtime.teams);
        ts_handles_unregister();
        ts_starpu_stop();
        ts_block_cache_limit(TS_RESTING_CACHE);
    }
    pthread_mutex_lock(&own.lock);
    enter_phase(DOWN);
    unclaim_if_down();
    pthread_mutex_unlock(&own.lock);
    return unused;
}

/* The functions from here to tristar_release are called with the lock held. */

static void settle(void)
{
    while (own.phase == STARTING || own.phase == STOPPING)
        pthread_cond_wait(&own.changed, &own.lock);
    if (own.phase == DOWN && own.keeper_joinable) {
        pthread_join(own.keeper, NULL);
        own.keeper_joinable = false;
    }
}

static void stop_if_idle(void)
{
    settle();
    if (own.phase == UP && own.users == 0) {
        enter_phase(STOPPING);
        settle();
    }
}

static bool launch_keeper(void)
{
    static _Atomic unsigned launches;
    const unsigned launch = ++launches;
    own.keeper_joinable = ts_thread_start(&own.keeper, keep, NULL);
    if (!own.keeper_joinable)
        return false;
    enter_phase(STARTING);
    while (own.phase == STARTING && launches == launch)
        pthread_cond_wait(&own.changed, &own.lock);
    return own.phase == UP && launches == launch;
}

static bool pays_for_a_start(double seconds)
{
    return seconds / 2 >= ts_costs.start;
}

/* Small calls start StarPU only once they have, together, lost about the cost of a start. */
static bool worth_starting(double seconds)
{
    const double now = ts_seconds();
    own.forgone = seconds + (now - own.forgone_at < linger_seconds ? own.forgone : 0);
    own.forgone_at = now;
    return pays_for_a_start(own.forgone);
}

static struct purpose purpose_of(const struct ts_settings *settings)
{
    struct purpose purpose = {.cores = settings->cores,
                              .role_limit = ts_role_limit(settings),
                              .max_workers = settings->max_workers,
                              .oversubscribe = settings->oversubscribe,
                              .simulates_teams =
                                  ts_simulated_workers(settings) < settings->simulate};
    memcpy(purpose.scheduler, settings->scheduler, strlen(settings->scheduler));
    ts_allowed_cpus(&purpose.affinity);
    return purpose;
}

void tristar_release(void)
{
    pthread_mutex_lock(&own.lock);
    stop_if_idle();
    if (own.phase == DOWN) {
        ts_block_cache_limit(0);
        ts_block_cache_limit(TS_RESTING_CACHE);
    }
    pthread_mutex_unlock(&own.lock);
}

bool ts_runtime_is_hosted(void)
{
    pthread_mutex_lock(&own.lock);
    const bool hosted = !own.forked && own.phase == DOWN && claim() && starpu_is_initialized();
    unclaim_if_down();
    pthread_mutex_unlock(&own.lock);
    return hosted;
}

static void add_borrowed_worker(struct ts_runtime *runtime, int id)
{
    struct ts_placement *p = &runtime->placement;
    hwloc_cpuset_t cpuset = starpu_worker_get_hwloc_cpuset(id);
    const int os_index = cpuset ? hwloc_bitmap_first(cpuset) : -1;
    hwloc_bitmap_free(cpuset);
    hwloc_obj_t thread = os_index >= 0 && ts_topology()
                             ? hwloc_get_pu_obj_by_os_index(ts_topology(), (unsigned)os_index)
                             : NULL;
    p->cores[p->core_count] = thread ? ts_core_of(ts_topology(), thread) : (struct ts_core){0};
    runtime->starpu_id[p->worker_count] = id;
    p->workers[p->worker_count++] = (struct ts_worker){p->core_count++, 1, 0};
}

/* The result is NULL if no CPU worker of the scheduling context would run a task, or if a limit
 * would stop the graph from growing. */
static tristar_status borrow(const struct ts_settings *settings, struct ts_runtime **borrowed)
{
    const unsigned current = starpu_sched_ctx_get_context();
    const unsigned ctx = settings->sched_ctx >= 0           ? (unsigned)settings->sched_ctx
                         : current < STARPU_NMAX_SCHED_CTXS ? current
                                                            : 0;
    if (ctx >= STARPU_NMAX_SCHED_CTXS || starpu_sched_ctx_get_nworkers(ctx) == 0)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "scheduling context %u has no workers", ctx);
    struct ts_runtime *runtime = ts_alloc_zero(1, sizeof *runtime);
    if (!runtime)
        return TRISTAR_ERROR_MEMORY;
    ts_block_cache_limit(TS_WORKING_CACHE);
    runtime->borrowed = true;
    runtime->sched_ctx = ctx;
    runtime->task_limit = ts_starpu_number("STARPU_LIMIT_MAX_SUBMITTED_TASKS");
    for (int id = 0; id < (int)ts_min(starpu_worker_get_count(), TS_MAX_CORES); id++)
        if (starpu_worker_get_type(id) == STARPU_CPU_WORKER &&
            starpu_sched_ctx_contains_worker(id, ctx))
            add_borrowed_worker(runtime, id);
    ts_placement_finish(&runtime->placement);
    runtime->placement.binding = TS_BIND_CORE;
    if (runtime->placement.worker_count > 0 && ts_starpu_number("STARPU_DISABLE_KERNELS") <= 0 &&
        (runtime->task_limit < 0 || ts_throttle_can_pass()))
        *borrowed = runtime;
    else
        free(runtime);
    return TRISTAR_OK;
}

tristar_status ts_runtime_borrow(const struct ts_settings *settings, struct ts_runtime **runtime)
{
    *runtime = NULL;
    pthread_mutex_lock(&own.lock);
    stop_if_idle(); /* the program may have just taken Tristar's own StarPU over */
    const bool running = !own.forked && claim() && starpu_is_initialized();
    unclaim_if_down();
    pthread_mutex_unlock(&own.lock);
    if (!running)
        return TS_FAIL(TRISTAR_ERROR_RUNTIME, "the program has not started StarPU");
    TS_TRY(borrow(settings, runtime));
    return *runtime ? TRISTAR_OK
                    : TS_FAIL(TRISTAR_ERROR_RUNTIME,
                              "StarPU has no CPU worker that runs kernels, or a limit on submitted "
                              "tasks that this build cannot pass");
}

/* Waiting for tasks here would hold up the very thread that should run them. */
static bool cannot_wait(void)
{
    if (!starpu_is_initialized())
        return false;
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
    if (own.phase == DOWN && starpu_is_paused())
        return true;
#endif
    return ts_in_team() || starpu_worker_get_id() >= 0 || starpu_task_get_current();
}

/* One core needs no workers. Only the library's own role fails where hwloc does. */
static tristar_status plan(const struct ts_settings *settings, bool insist, bool *wanted)
{
    const tristar_status status = ts_machine_place(settings, &own.planned);
    own.forgone = 0;
    *wanted = status == TRISTAR_OK && (insist || own.planned.core_count > 1);
    return settings->role == TRISTAR_ROLE_LIBRARY ? status : TRISTAR_OK;
}

static bool runs_elsewhere(const struct purpose *purpose)
{
    return own.phase == UP &&
           (!CPU_EQUAL(&purpose->affinity, &own.purpose.affinity) ||
            (purpose->role_limit && purpose->role_limit < own.runtime.placement.core_count));
}

/* A StarPU that was started for another purpose is restarted if it is idle. While it is busy, those
 * share it who have the same CPUs, and may use as many. */
static tristar_status choose(const struct ts_settings *settings, const struct purpose *purpose,
                             double seconds, bool insist, struct ts_runtime **runtime)
{
    bool wanted = insist;
    if (own.phase == UP && settings->sched_ctx >= 0) {
        stop_if_idle();
        wanted = true;
    } else if (own.phase == UP && memcmp(purpose, &own.purpose, sizeof *purpose) != 0) {
        if (insist || !runs_elsewhere(purpose) || worth_starting(seconds))
            TS_TRY(plan(settings, insist, &wanted));
        if (!wanted)
            return TRISTAR_OK;
        stop_if_idle();
    }
    if (runs_elsewhere(purpose))
        return TRISTAR_OK;
    if (own.phase == UP) {
        own.users++;
        set_paused(false);
        *runtime = &own.runtime;
        return TRISTAR_OK;
    }
    if (!claim())
        return TRISTAR_OK;
    if (starpu_is_initialized())
        return settings->role == TRISTAR_ROLE_DROP_IN ? TRISTAR_OK : borrow(settings, runtime);
    if (settings->sched_ctx > 0)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "sched_ctx is set, but StarPU is not running");
    if (wanted || worth_starting(seconds))
        TS_TRY(plan(settings, insist, &wanted));
    if (wanted) {
        own.purpose = *purpose;
        own.lingers = settings->role != TRISTAR_ROLE_DROP_IN;
        own.runtime.placement = own.planned;
        *runtime = launch_keeper() ? &own.runtime : NULL;
    }
    return TRISTAR_OK;
}

/* All that needs the loader before a start: hwloc has plug-ins. */
static void prepare(void)
{
    ts_topology();
    ts_find_thread_counts();
}

/* The drop-in's StarPU does not wait for further calls, since the program may load code that starts
 * one at any time. So each call must pay for its own start. */
static bool drop_in_may_start(double seconds, bool insist)
{
    static struct ts_errand errand = {.job = prepare};
    if (!(insist || pays_for_a_start(seconds)) || !ts_errand_run(&errand) ||
        ts_program_starts_starpu())
        return false;
    cpu_set_t cpus;
    ts_allowed_cpus(&cpus);
    return ts_has_room(ample_bytes * CPU_COUNT(&cpus), CPU_COUNT(&cpus) + 1);
}

tristar_status ts_runtime_acquire(const struct ts_settings *settings, double seconds,
                                  struct ts_runtime **runtime)
{
    *runtime = NULL;
    const bool insist =
        settings->execution == TS_EXECUTION_STARPU || settings->trace[0] || settings->simulate;
    if (own.forked || settings->execution == TS_EXECUTION_SERIAL || settings->cores == 0 ||
        (!insist && seconds < ts_costs.least_shared && settings->sched_ctx < 0))
        return TRISTAR_OK;
    if (settings->role == TRISTAR_ROLE_DROP_IN && !drop_in_may_start(seconds, insist))
        return TRISTAR_OK;
    const struct purpose purpose = purpose_of(settings);
    pthread_mutex_lock(&own.lock);
    settle();
    const tristar_status status = !claim() || cannot_wait()
                                      ? TRISTAR_OK
                                      : choose(settings, &purpose, seconds, insist, runtime);
    unclaim_if_down();
    pthread_mutex_unlock(&own.lock);
    return status;
}

void ts_runtime_rest(const struct ts_runtime *runtime)
{
    if (runtime != &own.runtime)
        return;
    pthread_mutex_lock(&own.lock);
    set_paused(own.users == 1);
    pthread_mutex_unlock(&own.lock);
}

void ts_runtime_release(struct ts_runtime *runtime)
{
    if (runtime != &own.runtime) {
        free(runtime);
        return;
    }
    pthread_mutex_lock(&own.lock);
    if (--own.users == 0) {
        set_paused(true);
        TS_HOLD_FLOATS;
        own.idle_since = ts_seconds();
        pthread_cond_broadcast(&own.changed);
        if (!own.lingers)
            stop_if_idle();
    }
    pthread_mutex_unlock(&own.lock);
}

static void create_signal(void)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&own.changed, &attributes);
    pthread_condattr_destroy(&attributes);
}

static void before_fork(void)
{
    pthread_mutex_lock(&own.lock);
    own.started_before_fork = own.forked || own.phase != DOWN || starpu_is_initialized();
    ts_block_cache_lock(true);
}

static void after_fork_in_parent(void)
{
    ts_block_cache_lock(false);
    pthread_mutex_unlock(&own.lock);
}

/* StarPU's threads did not come along, and it cannot be started twice. */
static void after_fork_in_child(void)
{
    own.forked = own.started_before_fork;
    own.phase = DOWN;
    own.keeper_joinable = false;
    unclaim_if_down();
    create_signal();
    pthread_mutex_unlock(&own.lock);
    ts_block_cache_lock(false);
    ts_block_cache_limit(TS_RESTING_CACHE);
}

__attribute__((constructor)) static void on_load(void)
{
    create_signal();
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

__attribute__((destructor)) static void on_unload(void)
{
    tristar_release();
    ts_starpu_remove_files();
}
