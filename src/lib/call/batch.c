/* Many problems of one order. Small ones are the tasks of a loop, and large ones take all the cores
 * in turn. */
#include "call/jobs.h"
#include "call/stages.h"

#include <inttypes.h>

struct running {
    const struct ts_batch *batch;
    struct ts_call *call;
    bool small;
    double reported; /* of the problem that has all the cores */
};

static int pass_progress(void *state, double fraction)
{
    struct running *b = state;
    const double step = fraction - b->reported;
    b->reported = fraction;
    return ts_graph_progress(&b->call->graph, step / (double)b->batch->problems) != TRISTAR_OK;
}

tristar_status ts_fail_in_batch(tristar_status status, int64_t problem)
{
    ts_prefix_error("problem %" PRId64 ": ", problem);
    return status;
}

static tristar_status solve_some(void *state, struct ts_range problems)
{
    struct running *b = state;
    tristar_context context = ts_inner_context(&b->call->settings);
    if (b->small) {
        context.settings.execution = TS_EXECUTION_SERIAL;
    } else if (b->call->settings.progress) {
        context.settings.progress = pass_progress;
        context.settings.progress_user = b;
        b->reported = 0;
    }
    for (int64_t k = problems.first; k < problems.end; k++) {
        const tristar_status status = b->batch->solve(b->batch->state, &context, k);
        if (status != TRISTAR_OK)
            return ts_fail_in_batch(status, k);
    }
    return TRISTAR_OK;
}

tristar_status ts_run_batch(tristar_context *context, const struct ts_batch *batch)
{
    const int64_t n = batch->model.t.n;
    TS_BEGIN_CALL(call, context);
    if (batch->problems == 0 || n == 0)
        return TRISTAR_OK;
    const double each = ts_costs.call + ts_factor_seconds(&batch->model) +
                        ts_problem_chain(&batch->model) * ts_expand_seconds(n, batch->vectors);
    struct running b = {batch, &call, .small = each < ts_costs.batch_problem};
    struct ts_loop_stage stage;
    ts_add_loop(&call, &stage,
                (struct ts_loop){TS_KIND_LEAF, solve_some, &b, batch->problems,
                                 1 + (int64_t)(ts_costs.batch_task / each), 0},
                each * (double)batch->problems);
    if (b.small)
        return ts_call_run(&call);
    ts_call_open(&call, NULL);
    for (int64_t k = 0; k < batch->problems && !call.graph.flow.status; k++)
        ts_flow_fail(&call.graph.flow, solve_some(&b, (struct ts_range){k, k + 1}));
    ts_flow_seal(&call.graph.flow);
    return ts_call_close(&call);
}
