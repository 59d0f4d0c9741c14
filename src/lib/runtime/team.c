#include "runtime/team.h"

#include "runtime/machine.h"
#include "runtime/startup.h"

#include <sched.h>
#include <starpu.h>
#include <stdatomic.h>

/* Members watch for work this long before they rest: longer than the pause between two tasks. */
static const double patience = 1e-3;

struct member {
    _Alignas(TS_CACHE_LINE) struct ts_teams *teams;
    int core, domain;
    pthread_t thread;
    bool has_thread;
    _Atomic bool summoned;     /* a worker has a task in which it serves */
    bool ending;               /* it is ending a task */
    int64_t released;          /* successors of that task that it has queued */
    struct ts_team_task *kept; /* a successor of that task, whose data is in this core's cache */
};

struct ts_teams {
    const struct ts_placement *placement;
    _Atomic int serving_workers;
    _Atomic bool dismissed;
    _Alignas(TS_CACHE_LINE) _Atomic int64_t adopted;
    _Alignas(TS_CACHE_LINE) _Atomic int64_t unclaimed; /* tasks in the queues */
    _Alignas(TS_CACHE_LINE) pthread_mutex_t lock;
    pthread_cond_t wake;
    _Atomic int64_t queued[TS_PHASES];
    struct ts_team_task *queues[TS_PHASES][TS_MAX_DOMAINS]; /* skew heaps */
    struct member members[];
};

static _Thread_local struct member *self;

bool ts_in_team(void)
{
    return self != NULL;
}

static bool claim(struct ts_teams *teams)
{
    for (int64_t count = teams->unclaimed; count > 0;)
        if (atomic_compare_exchange_weak(&teams->unclaimed, &count, count - 1))
            return true;
    return false;
}

static struct ts_team_task *meld(struct ts_team_task *a, struct ts_team_task *b)
{
    struct ts_team_task *top = NULL;
    struct ts_team_task **end = &top;
    while (a && b) {
        struct ts_team_task *older = a->number < b->number ? a : b;
        b = older == a ? b : a;
        a = older->below[1];
        older->below[1] = older->below[0];
        *end = older;
        end = &older->below[0];
    }
    *end = a ? a : b;
    return top;
}

static struct ts_team_task *take_claimed(struct ts_teams *teams, int domain)
{
    pthread_mutex_lock(&teams->lock);
    int phase = 0;
    while (teams->queued[phase] == 0)
        phase++;
    while (!teams->queues[phase][domain])
        domain = (domain + 1) % teams->placement->domain_count;
    struct ts_team_task *task = teams->queues[phase][domain];
    teams->queues[phase][domain] = meld(task->below[0], task->below[1]);
    teams->queued[phase]--;
    pthread_mutex_unlock(&teams->lock);
    return task;
}

static void summon_workers(struct ts_teams *teams);

/* Members that rest are woken by the next `announce`. */
static void enqueue(struct ts_team_task *task)
{
    struct ts_teams *teams = task->teams;
    const int domain = task->domain >= 0 ? task->domain : self ? self->domain : 0;
    struct ts_team_task **queue = &teams->queues[task->phase][domain];
    task->below[0] = task->below[1] = NULL;
    pthread_mutex_lock(&teams->lock);
    *queue = meld(*queue, task);
    teams->queued[task->phase]++;
    teams->unclaimed++;
    pthread_mutex_unlock(&teams->lock);
}

/* Each waking is a system call, so the successors of a task get one in all. */
static void announce(struct ts_teams *teams, int64_t tasks)
{
    if (tasks == 0)
        return;
    (tasks == 1 ? pthread_cond_signal : pthread_cond_broadcast)(&teams->wake);
    summon_workers(teams);
}

static void on_ready(void *argument)
{
    struct ts_team_task *task = argument;
    if (self && self->ending && (!self->kept || task->phase < self->kept->phase)) {
        struct ts_team_task *displaced = self->kept;
        self->kept = task;
        task = displaced;
    }
    if (!task)
        return;
    struct ts_teams *teams = task->teams;
    enqueue(task);
    if (self && self->ending)
        self->released++;
    else
        announce(teams, 1);
}

/* Returns the successor to go on with, unless it has to queue. Only a panel goes ahead of its own
 * phase: elsewhere the older tasks have the longer paths before them. */
static struct ts_team_task *run(struct member *member, const struct ts_team_task *task)
{
    struct starpu_task *starpu = task->starpu;
    task->run(task->argument, member->core);
    member->kept = NULL;
    member->released = 0;
    member->ending = true;
    starpu_task_end_dep_release(starpu);
    member->ending = false;
    for (int phase = 0; member->kept && phase <= ts_min(member->kept->phase, TS_PHASE_EXPAND - 1);
         phase++)
        if (member->teams->queued[phase] > 0) {
            enqueue(member->kept);
            member->kept = NULL;
            member->released++;
        }
    announce(member->teams, member->released);
    return member->kept;
}

static void serve_until_idle(struct member *member)
{
    struct ts_teams *teams = member->teams;
    self = member;
    for (double busy_at = ts_seconds(); !teams->dismissed;)
        if (claim(teams)) {
            for (const struct ts_team_task *task = take_claimed(teams, member->domain); task;)
                task = run(member, task);
            busy_at = ts_seconds();
        } else if (ts_seconds() - busy_at < patience) {
            sched_yield();
        } else {
            break;
        }
    self = NULL;
}

static void *serve_as_thread(void *argument)
{
    struct member *member = argument;
    struct ts_teams *teams = member->teams;
    ts_bind(teams->placement, member->core);
    while (!teams->dismissed) {
        serve_until_idle(member);
        pthread_mutex_lock(&teams->lock);
        while (teams->unclaimed == 0 && !teams->dismissed)
            pthread_cond_wait(&teams->wake, &teams->lock);
        pthread_mutex_unlock(&teams->lock);
    }
    return NULL;
}

static void serve_as_worker(void *buffers[], void *argument)
{
    (void)buffers;
    struct member *member = argument;
    struct ts_teams *teams = member->teams;
    do {
        serve_until_idle(member);
        member->summoned = false;
    } while (teams->unclaimed > 0 && !atomic_exchange(&member->summoned, true));
    teams->serving_workers--;
}

static void summon_workers(struct ts_teams *teams)
{
    static struct starpu_codelet codelet = {
        .where = STARPU_CPU, .cpu_funcs = {serve_as_worker}, .name = "team"};
    for (int w = 0; w < teams->placement->worker_count; w++) {
        struct member *member = &teams->members[teams->placement->workers[w].first_core];
        if (member->summoned || atomic_exchange(&member->summoned, true))
            continue;
        teams->serving_workers++;
        if (!ts_starpu_run_on(w, &codelet, member))
            teams->serving_workers--; /* the other members do its share */
    }
}

void ts_teams_adopt(struct ts_teams *teams, struct starpu_task *starpu, struct ts_team_task *task)
{
    task->teams = teams;
    task->starpu = starpu;
    task->number = teams->adopted++;
    starpu->where = STARPU_NOWHERE;
    starpu->prologue_callback_func = on_ready;
    starpu->prologue_callback_arg = task;
    starpu_task_end_dep_add(starpu, 1);
}

struct ts_teams *ts_teams_create(const struct ts_placement *p)
{
    struct ts_teams *teams =
        ts_alloc_zero(1, sizeof *teams + (size_t)p->core_count * sizeof(struct member));
    if (!teams)
        return NULL;
    teams->placement = p;
    pthread_mutex_init(&teams->lock, NULL);
    pthread_cond_init(&teams->wake, NULL);
    for (int core = 0; core < p->core_count; core++) {
        const struct ts_worker *worker = &p->workers[p->cores[core].worker];
        struct member *member = &teams->members[core];
        *member = (struct member){.teams = teams, .core = core, .domain = worker->domain};
        if (core == worker->first_core)
            continue;
        if (pthread_create(&member->thread, NULL, serve_as_thread, member) != 0) {
            ts_teams_destroy(teams);
            return NULL;
        }
        member->has_thread = true;
    }
    return teams;
}

void ts_teams_destroy(struct ts_teams *teams)
{
    if (!teams)
        return;
    pthread_mutex_lock(&teams->lock);
    teams->dismissed = true;
    pthread_cond_broadcast(&teams->wake);
    pthread_mutex_unlock(&teams->lock);
    for (int core = 0; core < teams->placement->core_count; core++)
        if (teams->members[core].has_thread)
            pthread_join(teams->members[core].thread, NULL);
    while (teams->serving_workers > 0)
        sched_yield();
    pthread_cond_destroy(&teams->wake);
    pthread_mutex_destroy(&teams->lock);
    free(teams);
}
