/* Many problems of one order. Small ones are the tasks of a loop, and large ones take all the cores
 * in turn. */
#include "api/call.h"
#include "runtime/floats.h"

#include <inttypes.h>
#include <stdio.h>

/* Forecasts for one core: the least of a task, and the most of a problem that is not shared. */
static const double task_seconds = 5e-4;
static const double unshared_seconds = 2e-2;

struct batch {
    int64_t problems, n, count;
    const double *d, *e;
    const tristar_selection *selection;
    double *w, *q;
    tristar_layout layout;
    struct ts_call *call;
    bool small;
    double reported; /* of the problem that has all the cores */
};

static tristar_status solve_one(const struct batch *b, tristar_context *context, int64_t k)
{
    const double *d = b->d + k * b->n;
    const double *e = b->n > 1 ? b->e + k * (b->n - 1) : NULL;
    double *w = b->count > 0 ? b->w + k * b->count : NULL;
    double *q = b->q ? b->q + k * b->n * b->count : NULL;
    const int64_t ldq = b->layout == TRISTAR_ROW_MAJOR ? ts_max(b->count, 1) : b->n;
    if (!b->selection)
        return q ? tristar_solve(context, b->n, d, e, w, b->layout, q, ldq)
                 : tristar_eigenvalues(context, b->n, d, e, w);
    tristar_selection found = *b->selection;
    TS_TRY(tristar_select(context, b->n, d, e, &found, w, b->layout, q, ldq));
    if (found.count != b->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, not %" PRId64, found.count,
                       b->count);
    return TRISTAR_OK;
}

static int pass_progress(void *batch, double fraction)
{
    struct batch *b = batch;
    const double step = fraction - b->reported;
    b->reported = fraction;
    return ts_graph_progress(&b->call->graph, step / (double)b->problems) != TRISTAR_OK;
}

static tristar_status solve_some(void *batch, struct ts_range problems)
{
    struct batch *b = batch;
    tristar_context context = ts_inner_context(&b->call->settings);
    if (b->small) {
        context.settings.execution = TS_EXECUTION_DIRECT;
    } else if (b->call->settings.progress) {
        context.settings.progress = pass_progress;
        context.settings.progress_user = b;
        b->reported = 0;
    }
    for (int64_t k = problems.first; k < problems.end; k++) {
        const tristar_status status = solve_one(b, &context, k);
        if (status != TRISTAR_OK) {
            char cause[TS_MESSAGE_SIZE];
            snprintf(cause, sizeof cause, "%s", tristar_last_error());
            return TS_FAIL(status, "problem %" PRId64 ": %s", k, cause);
        }
    }
    return TRISTAR_OK;
}

static tristar_status run(struct batch *b, tristar_context *context)
{
    struct ts_call *call = b->call;
    TS_TRY(ts_call_begin(call, context));
    if (b->problems == 0 || b->n == 0)
        return TRISTAR_OK;
    const double each =
        1e-6 + ts_factor_seconds(b->n) + (b->q ? ts_expand_seconds(b->n, b->count) : 0);
    b->small = each < unshared_seconds;
    call->loop = (struct ts_loop){
        TS_KIND_LEAF, solve_some, b, b->problems, 1 + (int64_t)(task_seconds / each), 0};
    call->seconds[TS_PART_LOOP] = each * (double)b->problems;
    if (b->small)
        return ts_call_run(call);
    ts_call_open(call, NULL);
    for (int64_t k = 0; k < b->problems && !call->graph.flow.status; k++)
        ts_flow_fail(&call->graph.flow, solve_some(b, (struct ts_range){k, k + 1}));
    call->next = TS_PARTS;
    ts_flow_seal(&call->graph.flow);
    return ts_call_close(call);
}

tristar_status tristar_solve_batch(tristar_context *context, int64_t problems, int64_t n,
                                   const double *d, const double *e,
                                   const tristar_selection *selection, double *w,
                                   tristar_layout layout, double *q)
{
    TS_HOLD_FLOATS;
    const int64_t count = selection ? selection->count : n;
    TS_TRY(ts_check_count("problems", problems));
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_check_indices(n, 0, count));
    if (problems > 0 && n > 0)
        TS_REQUIRE(d);
    if (problems > 0 && n > 1)
        TS_REQUIRE(e);
    if (problems > 0 && count > 0)
        TS_REQUIRE(w);
    struct ts_call call;
    const tristar_status status = run(
        &(struct batch){problems, n, count, d, e, selection, w, q, layout, .call = &call}, context);
    ts_call_end(&call);
    return status;
}
