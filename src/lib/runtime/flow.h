/* The sequential task flow of one call. Its tasks run on StarPU or, without a runtime, on the
 * waiting thread in the order of their submission. After a failure the rest do nothing, so the flow
 * always drains. */
#ifndef TS_FLOW_H
#define TS_FLOW_H

#include "base/error.h"
#include "runtime/runtime.h"
#include "runtime/trace.h"

struct ts_flow {
    struct ts_runtime *runtime;
    struct ts_trace *trace; /* optional */
    /* Optional: called by whichever thread ends the last task, before waiters wake. */
    void (*on_drained)(void *argument);
    void *drained_argument;

    _Atomic int status;
    char message[TS_MESSAGE_SIZE];
    int64_t failed_row;
    int64_t task_count;
    double busy[TS_PHASES]; /* seconds in tasks */

    pthread_mutex_t lock;
    pthread_cond_t drained_signal;
    int64_t pending;
    bool drained;
    int priorities[TS_PHASES];
    struct ts_arena arena;
    struct ts_submitted *spare_tasks, *queue, *queue_tail;
    struct ts_pooled_handle *spare_handles;
};

void ts_flow_open(struct ts_flow *flow, struct ts_runtime *runtime, struct ts_trace *trace);

tristar_status ts_flow_submit(struct ts_flow *flow, const struct ts_task *task);

/* Where a counter decides when the next writer of `handle` is submitted, tells a replay that it
 * comes after the calling task too. */
void ts_flow_arrive(struct ts_flow *flow, struct ts_handle *handle);

/* Makes sure that `count` more tasks can be in flight without an allocation of Tristar's. */
tristar_status ts_flow_reserve(struct ts_flow *flow, int64_t count);

/* Records a failure, with the calling thread's error message, unless there is one already. */
void ts_flow_fail(struct ts_flow *flow, tristar_status status);

/* The opener submits no more. The flow drains once its tasks submit no more either. */
void ts_flow_seal(struct ts_flow *flow);

/* Waits for this flow's tasks alone, frees it, and makes its message the calling thread's. */
tristar_status ts_flow_close(struct ts_flow *flow);

/* One core, without a runtime. */
const struct ts_placement *ts_flow_placement(const struct ts_flow *flow);

#endif
