/* The record of a run: when and where each task ran, and what it waited for. */
#ifndef TS_TRACE_H
#define TS_TRACE_H

#include "runtime/placement.h"
#include "runtime/task.h"

/* Events are numbered in the order of submission, so predecessors come first. */
struct ts_event {
    enum ts_kind kind;
    int core;
    double submitted, start, end;
    int64_t creator;    /* the task that submitted it, or -1 */
    int64_t first_edge; /* its predecessors are edges[first_edge] up to the next event's */
    struct ts_turn turn;
    unsigned frees; /* bit r: its end frees a resource r */
};

struct ts_vector {
    void *data;
    int64_t count, room;
};

struct ts_trace {
    double start, end; /* of the call */
    struct ts_vector events, edges, readers;
    bool incomplete; /* memory ran out */
};

void ts_trace_submitted(struct ts_trace *trace, const struct ts_task *task, int access_count,
                        int64_t creator);
/* As if that event had read the handle. */
void ts_trace_arrived(struct ts_trace *trace, struct ts_handle *handle, int64_t event);
void ts_trace_ran(struct ts_trace *trace, int64_t event, int core, double start, double end);
void ts_trace_free(struct ts_trace *trace);

/* Event numbers in the order in which they started; the caller frees them. */
int64_t *ts_trace_by_start(const struct ts_trace *trace);

tristar_status ts_trace_write_paje(const struct ts_trace *trace,
                                   const struct ts_placement *placement, const char *path);

/* The duration of the call if its tasks, as long as they were measured to be, were scheduled
 * greedily on `cores` cores; 0 stands for no limit, and gives the critical path. */
tristar_status ts_trace_replay(const struct ts_trace *trace, int64_t cores, double *seconds);

#endif
