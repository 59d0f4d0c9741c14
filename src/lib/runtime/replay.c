/* A list scheduler that replays measured tasks on any number of cores. Each task takes its
 * measured time plus the runtime's median cost between two tasks. It keeps to the limits on
 * workspaces and callbacks, but knows nothing of shared caches or memory bandwidth. */
#include "runtime/trace.h"

#include <math.h>
#include <stdlib.h>

struct item {
    double key;
    int64_t event;
};

struct heap {
    struct item *items;
    int64_t count;
};

static void push(struct heap *heap, double key, int64_t event)
{
    int64_t i = heap->count++;
    for (; i > 0 && heap->items[(i - 1) / 2].key > key; i = (i - 1) / 2)
        heap->items[i] = heap->items[(i - 1) / 2];
    heap->items[i] = (struct item){key, event};
}

static struct item pop(struct heap *heap)
{
    const struct item top = heap->items[0];
    const struct item last = heap->items[--heap->count];
    int64_t i = 0;
    for (int64_t child = 1; child < heap->count; child = 2 * i + 1) {
        child += child + 1 < heap->count && heap->items[child + 1].key < heap->items[child].key;
        if (heap->items[child].key >= last.key)
            break;
        heap->items[i] = heap->items[child];
        i = child;
    }
    heap->items[i] = last;
    return top;
}

/* `event` may start `delay` after the task that this link leaves. */
struct link {
    int64_t event, next;
    double delay;
};

struct pending {
    int64_t waiting_for, first_link;
    int64_t successors; /* StarPU releases them one after another */
    double ready;
};

struct replay {
    const struct ts_event *events;
    int64_t count, link_count;
    double overhead;
    struct pending *tasks;
    struct link *links;
    struct heap released, ready, idle;
    struct heap freeing;              /* tasks that free a resource, by their ends */
    struct heap queued[TS_RESOURCES]; /* tasks that wait for one */
    int64_t taken[TS_RESOURCES];
};

static bool measure_overhead(const struct ts_trace *trace, struct replay *r)
{
    int64_t *order = ts_trace_by_start(trace);
    double *pauses = ts_alloc(r->count, sizeof *pauses);
    const bool allocated = order && pauses;
    double latest_end[TS_MAX_CORES] = {0};
    int64_t count = 0;
    for (int64_t i = 0; allocated && i < r->count; i++) {
        const struct ts_event *event = &r->events[order[i]];
        if (latest_end[event->core] > 0)
            pauses[count++] = event->start - latest_end[event->core];
        latest_end[event->core] = event->end;
    }
    if (count > 0) {
        qsort(pauses, (size_t)count, sizeof *pauses, ts_ascending);
        r->overhead = pauses[count / 2];
    }
    free(order);
    free(pauses);
    return allocated;
}

static double length(const struct replay *r, int64_t event)
{
    return r->events[event].end - r->events[event].start + r->overhead;
}

static void add_link(struct replay *r, int64_t from, int64_t to, double delay)
{
    r->links[++r->link_count] = (struct link){to, r->tasks[from].first_link, delay};
    r->tasks[from].first_link = r->link_count;
    r->tasks[to].waiting_for++;
}

static void link_tasks(const struct ts_trace *trace, struct replay *r)
{
    const int64_t *edges = trace->edges.data;
    for (int64_t i = 0; i < r->count; i++) {
        const struct ts_event *event = &r->events[i];
        const int64_t end = i + 1 < r->count ? event[1].first_edge : trace->edges.count;
        for (int64_t e = event->first_edge; e < end; e++)
            add_link(r, edges[e], i,
                     length(r, edges[e]) + r->overhead * (double)r->tasks[edges[e]].successors++);
        if (event->creator >= 0)
            add_link(r, event->creator, i, event->submitted - r->events[event->creator].start);
        else
            r->tasks[i].ready = event->submitted - trace->start;
        if (r->tasks[i].waiting_for == 0)
            push(&r->released, r->tasks[i].ready, i);
    }
}

/* By priority, then in order of submission; as in a real run, a panel under way goes on before
 * another starts. */
static double rank_of(const struct replay *r, int64_t event)
{
    const struct ts_event *e = &r->events[event];
    const bool starts_panel = e->turn.count > 0 && e->turn.resource == TS_RESOURCE_WORKSPACE;
    return (double)((ts_kinds[e->kind].phase + starts_panel) * r->count + event);
}

static double first_key(const struct heap *heap)
{
    return heap->count > 0 ? heap->items[0].key : INFINITY;
}

/* Makes those tasks ready that may start by now. */
static void advance_to(struct replay *r, double now)
{
    while (first_key(&r->released) <= now) {
        const int64_t event = pop(&r->released).event;
        push(&r->ready, rank_of(r, event), event);
    }
    while (first_key(&r->freeing) <= now) {
        const unsigned frees = r->events[pop(&r->freeing).event].frees;
        for (int k = 0; k < TS_RESOURCES; k++) {
            r->taken[k] -= frees >> k & 1;
            if ((frees >> k & 1) && r->queued[k].count > 0) {
                const struct item next = pop(&r->queued[k]);
                push(&r->ready, next.key, next.event);
            }
        }
    }
}

/* The next task to start, at *now or as soon after as there is one; -1 at the end. */
static int64_t next_task(struct replay *r, double *now)
{
    for (; *now < INFINITY; *now = fmin(first_key(&r->released), first_key(&r->freeing))) {
        advance_to(r, *now);
        while (r->ready.count > 0) {
            const struct item next = pop(&r->ready);
            const struct ts_turn turn = r->events[next.event].turn;
            if (turn.count == 0 || r->taken[turn.resource] < turn.count) {
                r->taken[turn.resource] += turn.count > 0;
                return next.event;
            }
            push(&r->queued[turn.resource], next.key, next.event);
        }
    }
    return -1;
}

static double schedule(struct replay *r)
{
    double now = 0;
    double finish = 0;
    for (;;) {
        now = fmax(now, pop(&r->idle).key);
        const int64_t event = next_task(r, &now);
        if (event < 0)
            return finish;
        if (r->events[event].frees)
            push(&r->freeing, now + length(r, event), event);
        push(&r->idle, now + length(r, event), 0);
        finish = fmax(finish, now + length(r, event));
        for (int64_t l = r->tasks[event].first_link; l; l = r->links[l].next) {
            struct pending *successor = &r->tasks[r->links[l].event];
            successor->ready = fmax(successor->ready, now + r->links[l].delay);
            if (--successor->waiting_for == 0)
                push(&r->released, successor->ready, r->links[l].event);
        }
    }
}

tristar_status ts_trace_replay(const struct ts_trace *trace, int64_t cores, double *seconds)
{
    const int64_t count = trace->events.count;
    struct replay r = {.events = trace->events.data, .count = count};
    const int64_t heaps = 4 + TS_RESOURCES;
    struct item *items = ts_alloc(heaps * count, sizeof *items);
    r.tasks = ts_alloc_zero(count, sizeof *r.tasks);
    r.links = ts_alloc(trace->edges.count + count + 1, sizeof *r.links);
    const bool allocated = items && r.tasks && r.links && measure_overhead(trace, &r);
    if (allocated) {
        r.released.items = items;
        r.ready.items = items + count;
        r.idle.items = items + 2 * count;
        r.freeing.items = items + 3 * count;
        for (int k = 0; k < TS_RESOURCES; k++)
            r.queued[k].items = items + (4 + k) * count;
        for (int64_t w = 0; w < (cores ? ts_min(cores, count) : count); w++)
            push(&r.idle, 0, 0);
        link_tasks(trace, &r);
        double last_end = trace->start;
        for (int64_t i = 0; i < count; i++)
            last_end = fmax(last_end, r.events[i].end);
        *seconds = schedule(&r) + (trace->end - last_end);
    }
    free(items);
    free(r.tasks);
    free(r.links);
    return allocated ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}
