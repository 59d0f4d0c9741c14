#include "runtime/flow.h"

#include "runtime/floats.h"
#include "runtime/handles.h"
#include "runtime/throttle.h"

#include <starpu.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

struct ts_submitted {
    _Alignas(16) char arguments[TS_ARGUMENT_BYTES];
    struct ts_task task;
    struct ts_flow *flow;
    int access_count;
    int64_t id;
    int core;
    struct ts_team_task for_team;
    struct ts_submitted *next;
};

/* A registered handle takes kilobytes, so they come from a pool. */
struct ts_pooled_handle {
    starpu_data_handle_t starpu;
    struct ts_pooled_handle *next;
};

static const struct ts_placement one_core = {.core_count = 1,
                                             .worker_count = 1,
                                             .domain_count = 1,
                                             .team_size = 1,
                                             .domain_cores = {1},
                                             .workers = {{0, 1, 0}}};

static _Thread_local const struct ts_submitted *running;
static struct starpu_codelet codelets[TS_KINDS];

const struct ts_placement *ts_flow_placement(const struct ts_flow *flow)
{
    return flow->runtime ? &flow->runtime->placement : &one_core;
}

void ts_flow_fail(struct ts_flow *flow, tristar_status status)
{
    int expected = TRISTAR_OK;
    if (status == TRISTAR_OK || !atomic_compare_exchange_strong(&flow->status, &expected, status))
        return;
    snprintf(flow->message, sizeof flow->message, "%s", tristar_last_error());
    flow->failed_row = tristar_last_error_row();
}

static void release_handle(struct ts_flow *flow, struct ts_handle *handle)
{
    if (--handle->users == 0 && handle->pooled) {
        struct ts_pooled_handle *pooled = handle->pooled;
        pooled->next = flow->spare_handles;
        flow->spare_handles = pooled;
        handle->pooled = NULL;
    }
}

/* Called with the lock held, which it gives up. The flow may be gone afterwards. */
static void count_down(struct ts_flow *flow)
{
    if (--flow->pending == 0) {
        if (flow->on_drained) {
            pthread_mutex_unlock(&flow->lock);
            flow->on_drained(flow->drained_argument);
            pthread_mutex_lock(&flow->lock);
        }
        ts_runtime_rest(flow->runtime);
        flow->drained = true;
        pthread_cond_broadcast(&flow->drained_signal);
    }
    pthread_mutex_unlock(&flow->lock);
}

static void retire(struct ts_submitted *submitted, double start)
{
    struct ts_flow *flow = submitted->flow;
    const double end = ts_seconds();
    pthread_mutex_lock(&flow->lock);
    flow->busy[ts_kinds[submitted->task.kind].phase] += end - start;
    if (flow->trace)
        ts_trace_ran(flow->trace, submitted->id, submitted->core, start, end);
    for (int i = 0; i < submitted->access_count; i++)
        release_handle(flow, submitted->task.accesses[i].handle);
    submitted->next = flow->spare_tasks;
    flow->spare_tasks = submitted;
    count_down(flow);
}

static void execute(struct ts_submitted *submitted, int core)
{
    struct ts_flow *flow = submitted->flow;
    const struct ts_submitted *outer = running; /* a callback may itself have called Tristar */
    const double start = ts_seconds();
    submitted->core = core;
    running = submitted;
    if (submitted->task.run && !flow->status)
        ts_flow_fail(flow, submitted->task.run(submitted->arguments));
    if (submitted->task.then.function && !flow->status)
        ts_flow_fail(flow, submitted->task.then.function(submitted->task.then.argument));
    running = outer;
    retire(submitted, start);
}

/* The calling thread holds its floating-point state for the whole call, and others for each task.
 */
static void execute_on_core(void *submitted, int core)
{
    TS_HOLD_FLOATS;
    execute(submitted, core);
}

static void execute_on_starpu(void *buffers[], void *argument)
{
    (void)buffers;
    struct ts_submitted *submitted = argument;
    const struct ts_runtime *runtime = submitted->flow->runtime;
    const int id = starpu_worker_get_id();
    int worker = runtime->placement.worker_count - 1;
    while (worker > 0 && runtime->starpu_id[worker] != id)
        worker--;
    execute_on_core(submitted, worker);
}

static void declare_codelets(void)
{
    for (int kind = 0; kind < TS_KINDS; kind++) {
        starpu_codelet_init(&codelets[kind]);
        codelets[kind].where = STARPU_CPU;
        codelets[kind].cpu_funcs[0] = execute_on_starpu;
        codelets[kind].nbuffers = STARPU_VARIABLE_NBUFFERS;
        codelets[kind].name = ts_kinds[kind].name;
    }
}

void ts_flow_open(struct ts_flow *flow, struct ts_runtime *runtime, struct ts_trace *trace)
{
    *flow = (struct ts_flow){.runtime = runtime, .trace = trace, .pending = 1};
    pthread_mutex_init(&flow->lock, NULL);
    pthread_cond_init(&flow->drained_signal, NULL);
    ts_arena_init(&flow->arena, runtime ? 1 << 16 : 0, 0);
    if (!runtime)
        return;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, declare_codelets);
    for (int phase = 0; phase < TS_PHASES; phase++)
        flow->priorities[phase] = (int)ts_clamp(
            TS_PHASES - 1 - phase, starpu_sched_ctx_get_min_priority(runtime->sched_ctx),
            starpu_sched_ctx_get_max_priority(runtime->sched_ctx));
}

/* From here to ts_flow_reserve the lock is held. */

static bool add_spare_task(struct ts_flow *flow)
{
    struct ts_submitted *submitted = ts_arena_alloc(&flow->arena, 1, sizeof *submitted);
    if (submitted) {
        submitted->next = flow->spare_tasks;
        flow->spare_tasks = submitted;
    }
    return submitted != NULL;
}

static bool add_spare_handle(struct ts_flow *flow)
{
    struct ts_pooled_handle *pooled = ts_arena_alloc(&flow->arena, 1, sizeof *pooled);
    if (pooled) {
        *pooled = (struct ts_pooled_handle){.next = flow->spare_handles};
        flow->spare_handles = pooled;
    }
    return pooled != NULL;
}

static bool claim_handle(struct ts_flow *flow, struct ts_handle *handle)
{
    if (flow->runtime && !handle->pooled) {
        if (!flow->spare_handles && !add_spare_handle(flow))
            return false;
        struct ts_pooled_handle *pooled = flow->spare_handles;
        flow->spare_handles = pooled->next;
        if (!pooled->starpu)
            pooled->starpu = ts_handle_acquire(!flow->runtime->borrowed);
        handle->pooled = pooled;
    }
    handle->users++;
    return true;
}

static struct ts_submitted *admit(struct ts_flow *flow, const struct ts_task *task)
{
    if (!flow->spare_tasks && !add_spare_task(flow))
        return NULL;
    struct ts_submitted *submitted = flow->spare_tasks;
    int count = 0;
    for (; count < TS_MAX_ACCESSES && task->accesses[count].handle; count++)
        if (!claim_handle(flow, task->accesses[count].handle)) {
            while (count-- > 0)
                release_handle(flow, task->accesses[count].handle);
            return NULL;
        }
    flow->spare_tasks = submitted->next;
    *submitted = (struct ts_submitted){
        .task = *task, .flow = flow, .access_count = count, .id = flow->task_count++};
    if (task->arguments)
        memcpy(submitted->arguments, task->arguments, task->argument_size);
    flow->pending++;
    if (flow->trace)
        ts_trace_submitted(flow->trace, task, count,
                           running && running->flow == flow ? running->id : -1);
    if (!flow->runtime) {
        *(flow->queue ? &flow->queue_tail->next : &flow->queue) = submitted;
        flow->queue_tail = submitted;
    }
    return submitted;
}

tristar_status ts_flow_reserve(struct ts_flow *flow, int64_t count)
{
    bool reserved = true;
    pthread_mutex_lock(&flow->lock);
    for (int64_t i = 0; reserved && i < count; i++)
        reserved = add_spare_task(flow);
    for (int64_t i = 0; reserved && i < count * TS_MAX_ACCESSES; i++)
        reserved = add_spare_handle(flow);
    pthread_mutex_unlock(&flow->lock);
    return reserved ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}

static void pin(struct starpu_task *task, const struct ts_runtime *runtime, int domain)
{
    int worker = 0;
    while (runtime->placement.workers[worker].domain != domain)
        worker++;
    task->execute_on_a_specific_worker = 1;
    task->workerid = (unsigned)runtime->starpu_id[worker];
}

/* What a pinned task submits belongs to its domain, whichever core has taken it. */
static void give_to_teams(struct starpu_task *task, struct ts_submitted *submitted)
{
    const bool inherits = !submitted->task.pin && running && running->flow == submitted->flow;
    submitted->for_team =
        (struct ts_team_task){.run = execute_on_core,
                              .argument = submitted,
                              .phase = ts_kinds[submitted->task.kind].phase,
                              .domain = (inherits ? running : submitted)->task.pin - 1};
    ts_teams_adopt(submitted->flow->runtime->teams, task, &submitted->for_team);
}

static void submit_to_starpu(struct ts_flow *flow, struct ts_submitted *submitted)
{
    struct starpu_task *task = starpu_task_create();
    task->cl = &codelets[submitted->task.kind];
    task->name = ts_kinds[submitted->task.kind].name;
    task->cl_arg = submitted;
    task->sched_ctx = flow->runtime->sched_ctx;
    task->priority = flow->priorities[ts_kinds[submitted->task.kind].phase];
    task->nbuffers = submitted->access_count;
    for (int i = 0; i < submitted->access_count; i++) {
        const struct ts_access *access = &submitted->task.accesses[i];
        task->handles[i] = ((const struct ts_pooled_handle *)access->handle->pooled)->starpu;
        task->modes[i] = access->write ? STARPU_RW : STARPU_R;
    }
    if (flow->runtime->teams)
        give_to_teams(task, submitted);
    else if (submitted->task.pin)
        pin(task, flow->runtime, submitted->task.pin - 1);
    const int error = ts_throttle_submit(task, flow->runtime->task_limit);
    if (error) {
        task->destroy = 0;
        starpu_task_destroy(task);
        ts_flow_fail(flow,
                     TS_FAIL(TRISTAR_ERROR_RUNTIME, "StarPU refused a task (error %d)", error));
        retire(submitted, ts_seconds());
    }
}

tristar_status ts_flow_submit(struct ts_flow *flow, const struct ts_task *task)
{
    pthread_mutex_lock(&flow->lock);
    struct ts_submitted *submitted = admit(flow, task);
    pthread_mutex_unlock(&flow->lock);
    if (submitted && flow->runtime)
        submit_to_starpu(flow, submitted);
    return submitted ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}

void ts_flow_arrive(struct ts_flow *flow, struct ts_handle *handle)
{
    if (!flow->trace || !running || running->flow != flow)
        return;
    pthread_mutex_lock(&flow->lock);
    ts_trace_arrived(flow->trace, handle, running->id);
    pthread_mutex_unlock(&flow->lock);
}

void ts_flow_seal(struct ts_flow *flow)
{
    pthread_mutex_lock(&flow->lock);
    count_down(flow);
}

tristar_status ts_flow_close(struct ts_flow *flow)
{
    if (flow->runtime)
        starpu_do_schedule(); /* some schedulers hold tasks back until someone waits */
    while (flow->queue) {
        struct ts_submitted *submitted = flow->queue;
        flow->queue = submitted->next;
        execute(submitted, 0);
    }
    pthread_mutex_lock(&flow->lock);
    while (!flow->drained)
        pthread_cond_wait(&flow->drained_signal, &flow->lock);
    pthread_mutex_unlock(&flow->lock);
    for (const struct ts_pooled_handle *pooled = flow->spare_handles; pooled; pooled = pooled->next)
        if (pooled->starpu)
            ts_handle_release(pooled->starpu, !flow->runtime->borrowed);
    ts_arena_destroy(&flow->arena);
    pthread_cond_destroy(&flow->drained_signal);
    pthread_mutex_destroy(&flow->lock);
    if (flow->status) {
        ts_set_error("%s", flow->message);
        ts_set_error_row(flow->failed_row);
    }
    return (tristar_status)flow->status;
}
