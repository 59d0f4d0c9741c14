#include "runtime/trace.h"

#include <stdlib.h>
#include <string.h>

/* A handle's writer and readers are 1 + an index, so that 0 is none. */
struct reader {
    int64_t event, older;
};

static void append(struct ts_trace *trace, struct ts_vector *vector, const void *element,
                   size_t size)
{
    if (!trace->incomplete && vector->count == vector->room) {
        void *grown = ts_alloc(2 * vector->room + 1024, size);
        trace->incomplete = !grown;
        if (grown) {
            if (vector->data)
                memcpy(grown, vector->data, (size_t)vector->count * size);
            free(vector->data);
            *vector = (struct ts_vector){grown, vector->count, 2 * vector->room + 1024};
        }
    }
    if (!trace->incomplete)
        memcpy((char *)vector->data + (size_t)vector->count++ * size, element, size);
}

static void add_edge(struct ts_trace *trace, int64_t predecessor)
{
    append(trace, &trace->edges, &predecessor, sizeof predecessor);
}

static struct ts_event *event_at(const struct ts_trace *trace, int64_t number)
{
    return (struct ts_event *)trace->events.data + number;
}

void ts_trace_arrived(struct ts_trace *trace, struct ts_handle *handle, int64_t event)
{
    append(trace, &trace->readers, &(struct reader){event, handle->readers}, sizeof(struct reader));
    handle->readers = trace->readers.count;
}

static void note_access(struct ts_trace *trace, const struct ts_access *access, int64_t event)
{
    struct ts_handle *handle = access->handle;
    if (handle->writer)
        add_edge(trace, handle->writer - 1);
    if (!access->write) {
        ts_trace_arrived(trace, handle, event);
        return;
    }
    const struct reader *readers = trace->readers.data;
    for (; handle->readers && !trace->incomplete;
         handle->readers = readers[handle->readers - 1].older)
        add_edge(trace, readers[handle->readers - 1].event);
    if (handle->held)
        event_at(trace, handle->writer - 1)->frees &= ~handle->held;
    event_at(trace, event)->frees |= handle->held;
    handle->writer = event + 1;
}

/* It follows the turn before only by chance. If that one submitted it, it is as ready as that was.
 */
static void note_turn(struct ts_trace *trace, struct ts_handle *handle, int64_t number)
{
    struct ts_event *event = event_at(trace, number);
    if (handle->held && event->creator == handle->writer - 1) {
        event->creator = event_at(trace, handle->turn - 1)->creator;
        event->submitted = event_at(trace, handle->turn - 1)->submitted;
    }
    event->frees = handle->held = 1U << event->turn.resource;
    handle->turn = handle->writer = number + 1;
    handle->readers = 0;
}

void ts_trace_submitted(struct ts_trace *trace, const struct ts_task *task, int access_count,
                        int64_t creator)
{
    if (trace->incomplete)
        return;
    const int64_t number = trace->events.count;
    const struct ts_event event = {.kind = task->kind,
                                   .submitted = ts_seconds(),
                                   .creator = creator,
                                   .first_edge = trace->edges.count,
                                   .turn = task->turn};
    append(trace, &trace->events, &event, sizeof event);
    for (int i = 0; i < access_count && !trace->incomplete; i++)
        if (i == 0 && task->turn.count > 0)
            note_turn(trace, task->accesses[0].handle, number);
        else
            note_access(trace, &task->accesses[i], number);
    if (task->turn.count > 0)
        trace->edges.count = event.first_edge;
}

void ts_trace_ran(struct ts_trace *trace, int64_t event, int core, double start, double end)
{
    if (trace->incomplete)
        return;
    struct ts_event *record = event_at(trace, event);
    record->core = core;
    record->start = start;
    record->end = end;
}

void ts_trace_free(struct ts_trace *trace)
{
    free(trace->events.data);
    free(trace->edges.data);
    free(trace->readers.data);
}

static int by_start(const void *first, const void *second, void *all)
{
    const struct ts_event *events = all;
    const double a = events[*(const int64_t *)first].start;
    const double b = events[*(const int64_t *)second].start;
    return (a > b) - (a < b);
}

int64_t *ts_trace_by_start(const struct ts_trace *trace)
{
    int64_t *order = ts_alloc(trace->events.count, sizeof *order);
    if (!order)
        return NULL;
    for (int64_t i = 0; i < trace->events.count; i++)
        order[i] = i;
    qsort_r(order, (size_t)trace->events.count, sizeof *order, by_start, trace->events.data);
    return order;
}
