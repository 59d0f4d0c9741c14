/* The life of one call: its settings, a list of stages, the runtime that runs them, and statistics.
 */
#ifndef TS_CALL_CALL_H
#define TS_CALL_CALL_H

#include "context/context.h"

struct ts_call {
    tristar_context *context; /* may be NULL */
    struct ts_settings settings;
    const struct ts_kernels *kernels;
    double progress; /* made before the graph starts */

    struct ts_stage *first, *last, *due;
    double seconds; /* the sum of their forecasts */
    struct ts_graph graph;
    struct ts_trace trace;
};

tristar_status ts_call_begin(struct ts_call *call, tristar_context *context);

/* Declares a call, or returns if it cannot begin. */
#define TS_BEGIN_CALL(name, context)                                                               \
    struct ts_call name;                                                                           \
    TS_TRY(ts_call_begin(&(name), context))

/* The stage must last until the call has run. */
void ts_call_add(struct ts_call *call, struct ts_stage *stage);

/* Chooses a runtime, and runs the stages to their end. Others may then be added and run, while the
 * call's time and progress go on. */
tristar_status ts_call_run(struct ts_call *call);

/* The same in parts, for a caller that seals the flow itself before it closes the call. */
void ts_call_open(struct ts_call *call, struct ts_runtime *runtime);
tristar_status ts_call_start(struct ts_call *call);
tristar_status ts_call_close(struct ts_call *call);

#endif
