/* Many problems of one order. Small ones are the tasks of a loop, and large ones take all the cores
 * in turn, as do those that LAPACK reduces on OpenBLAS's threads. */
#include "base/random.h"
#include "call/jobs.h"
#include "call/stages.h"
#include "plan/choice.h"

#include <inttypes.h>

struct running {
    const struct ts_batch *batch;
    struct ts_call *call;
    bool side_by_side;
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
    if (b->side_by_side) {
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

/* A bad matrix fails later, in its turn. */
static bool wakes_blas(const struct ts_settings *settings, const tristar_matrix *a, int64_t vectors)
{
    __attribute__((cleanup(ts_problem_close))) struct ts_problem problem = {0};
    if (ts_problem_open(&problem, a) != TRISTAR_OK)
        return false;
    const struct ts_problem held = ts_real_form(&problem);
    return ts_route_wakes_blas(settings, &held, vectors > 0 ? vectors : a->n, vectors > 0);
}

/* Beside busy workers, OpenBLAS's threads wait for a core at every step of a reduction. A rare
 * one costs less than a second core saves. A larger sample tells better how rare they are, and
 * keeps the workers waiting. */
static bool is_crowded(const struct ts_settings *settings, const struct ts_batch *batch,
                       double each)
{
    enum { SAMPLE = 128 };
    const int64_t sample = ts_min(batch->problems, SAMPLE);
    double saved = (double)sample * each / 2;
    for (int64_t k = 0; batch->matrices && k < sample && saved > 0; k++) {
        const int64_t within = (int64_t)(ts_random_bits((uint64_t)k) % (uint64_t)batch->problems);
        const tristar_matrix *a = batch->matrices[(k * batch->problems + within) / sample];
        saved -= wakes_blas(settings, a, batch->vectors) ? ts_costs.crowded_blas : 0;
    }
    return saved <= 0;
}

tristar_status ts_run_batch(tristar_context *context, const struct ts_batch *batch)
{
    const int64_t n = batch->model.t.n;
    TS_BEGIN_CALL(call, context);
    if (batch->problems == 0 || n == 0)
        return TRISTAR_OK;
    const double each = ts_costs.call + ts_factor_seconds(&batch->model) +
                        ts_problem_chain(&batch->model) * ts_expand_seconds(n, batch->vectors);
    struct running b = {batch, &call,
                        .side_by_side = each < ts_costs.batch_problem &&
                                        !is_crowded(&call.settings, batch, each)};
    struct ts_loop_stage stage;
    ts_add_loop(&call, &stage,
                (struct ts_loop){TS_KIND_LEAF, solve_some, &b, batch->problems,
                                 1 + (int64_t)(ts_costs.batch_task / each), 0},
                each * (double)batch->problems);
    if (b.side_by_side)
        return ts_call_run(&call);
    ts_call_open(&call, NULL);
    for (int64_t k = 0; k < batch->problems && !call.graph.flow.status; k++)
        ts_flow_fail(&call.graph.flow, solve_some(&b, (struct ts_range){k, k + 1}));
    ts_flow_seal(&call.graph.flow);
    return ts_call_close(&call);
}
