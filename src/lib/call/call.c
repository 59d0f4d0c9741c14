#include "call/call.h"

#include "context/options.h"

tristar_status ts_call_begin(struct ts_call *call, tristar_context *context)
{
    memset(call, 0, sizeof *call);
    call->context = context;
    call->trace.start = ts_seconds();
    if (context)
        ts_statistics_clear(context->statistics);
    TS_TRY(ts_settings_load(&call->settings, context ? &context->settings : NULL));
    call->kernels = ts_kernels_select((enum ts_isa)call->settings.kernel);
    return TRISTAR_OK;
}

void ts_call_add(struct ts_call *call, struct ts_stage *stage)
{
    *(call->last ? &call->last->next : &call->first) = stage;
    call->last = stage;
    call->seconds += stage->seconds;
}

void ts_call_open(struct ts_call *call, struct ts_runtime *runtime)
{
    const struct ts_settings *settings = &call->settings;
    ts_graph_open(&call->graph, settings, runtime,
                  settings->trace[0] || settings->simulate ? &call->trace : NULL);
    call->graph.progress = call->progress;
}

static tristar_status start_next(void *argument)
{
    struct ts_call *call = argument;
    struct ts_stage *stage = call->due = call->due ? call->due->next : call->first;
    if (!stage)
        return TRISTAR_OK;
    stage->graph = &call->graph;
    stage->share = (1 - call->progress) * stage->seconds / call->seconds;
    stage->then = (struct ts_continuation){start_next, call};
    return stage->start(stage);
}

tristar_status ts_call_start(struct ts_call *call)
{
    return start_next(call);
}

static tristar_status report(struct ts_call *call)
{
    call->trace.end = ts_seconds();
    if (call->trace.incomplete)
        return TS_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory for the trace");
    if (call->context)
        ts_statistics_collect(call->context->statistics, &call->graph, &call->trace);
    for (const struct ts_stage *stage = call->first; call->context && stage; stage = stage->next)
        if (stage->report)
            stage->report(stage, call->context->statistics, &call->trace);
    if (call->context && call->settings.simulate)
        TS_TRY(ts_statistics_simulate(call->context->statistics, &call->graph));
    return call->settings.trace[0]
               ? ts_trace_write_paje(&call->trace, ts_flow_placement(&call->graph.flow),
                                     call->settings.trace)
               : TRISTAR_OK;
}

tristar_status ts_call_close(struct ts_call *call)
{
    tristar_status status = ts_flow_close(&call->graph.flow);
    if (status == TRISTAR_OK && call->first)
        status = report(call);
    for (struct ts_stage *stage = call->first; stage; stage = stage->next)
        if (stage->close)
            stage->close(stage);
    ts_graph_free(&call->graph);
    ts_trace_free(&call->trace);
    ts_runtime_release(call->graph.flow.runtime);
    call->trace = (struct ts_trace){.start = call->trace.start};
    call->progress = call->graph.progress;
    call->first = call->last = call->due = NULL;
    call->seconds = 0;
    return status;
}

tristar_status ts_call_run(struct ts_call *call)
{
    struct ts_runtime *runtime = NULL;
    const double before = ts_seconds();
    TS_TRY(ts_runtime_acquire(&call->settings, call->seconds, &runtime));
    call->trace.start += ts_seconds() - before; /* statistics and traces leave StarPU's start out */
    ts_call_open(call, runtime);
    ts_flow_fail(&call->graph.flow, ts_call_start(call));
    ts_flow_seal(&call->graph.flow);
    return ts_call_close(call);
}
