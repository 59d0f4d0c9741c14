#include "api/call.h"

#include "api/budget.h"
#include "api/options.h"
#include "factor/scale.h"

#include <math.h>
#include <string.h>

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

static double merged_columns(int64_t n)
{
    return (double)n * log2(1 + (double)n / 8);
}

double ts_factor_seconds(int64_t n)
{
    return 2e-7 * merged_columns(n);
}

double ts_expand_seconds(int64_t n, int64_t rows)
{
    return (double)rows * (double)n * fmin(1.3 * (double)n, 400) / 7e10;
}

double ts_apply_seconds(int64_t n, int64_t vectors)
{
    return merged_columns(n) * (1e-7 + 7e-9 * (double)vectors);
}

static tristar_status create_factoring(struct ts_call *call, int64_t n, bool keep_records)
{
    call->factoring =
        (struct ts_factoring){.kernels = call->kernels,
                              .multipole_threshold = call->settings.multipole_threshold,
                              .keep_records = keep_records};
    call->solve.factoring = &call->factoring;
    call->seconds[TS_PART_SOLVE] += ts_factor_seconds(n);
    return ts_factoring_create(&call->factoring, n);
}

/* A method that is asked for by name expands every row. An update's rows obey no recurrence. */
static tristar_status plan_filling(struct ts_call *call)
{
    struct ts_expansion *x = call->solve.expansion;
    const struct ts_scaled_matrix *matrix = &call->factoring.matrix;
    if (!x || x->update || call->settings.method != TS_METHOD_AUTO ||
        matrix->n < TS_FILLING_LEAST_ROOTS)
        return TRISTAR_OK;
    const struct ts_wanted_rows wanted = {call->kernels, matrix, x->count, x->rows};
    TS_TRY(ts_filling_find(&x->filling, &wanted));
    call->factoring.scaled_value = x->filling.value;
    return TRISTAR_OK;
}

tristar_status ts_call_factor(struct ts_call *call, int64_t n, const double *d, const double *e,
                              bool keep_records)
{
    TS_TRY(create_factoring(call, n, keep_records));
    ts_scale_tridiagonal(d, e, &call->factoring.matrix);
    TS_TRY(plan_filling(call));
    TS_TRY(ts_factoring_start_tridiagonal(&call->factoring));
    call->factorization = call->factoring.factorization;
    return TRISTAR_OK;
}

tristar_status ts_call_factor_rank_one(struct ts_call *call, int64_t n, const double *d,
                                       const double *z, double rho)
{
    TS_TRY(create_factoring(call, n, true));
    call->factoring.negated = rho < 0;
    TS_TRY(ts_factoring_start_rank_one(&call->factoring,
                                       ts_scale_rank_one(d, z, rho, &call->factoring.matrix)));
    call->factorization = call->factoring.factorization;
    return TRISTAR_OK;
}

/* Tall panels spread the cost of the generators and of each column's store over more rows. Low ones
 * suit a small Q: they skip more zeros, touch less fresh memory and give more workers a share. */
static int64_t panel_height(const struct ts_settings *settings, int64_t n)
{
    return settings->panel_height ? settings->panel_height
           : n <= 1500            ? 64
           : n <= 4000            ? 96
           : n <= 12000           ? 128
                                  : 160;
}

tristar_status ts_call_expand(struct ts_call *call, int64_t n, const struct ts_expansion *expansion)
{
    static const double unshared = 9e-4; /* an expansion this short has too few panels to share */
    call->expansion = *expansion;
    call->expansion.kernels = call->kernels;
    call->expansion.panel_height = panel_height(&call->settings, n);
    if (expansion->column_count == 0)
        call->expansion.column_count = n;
    call->solve.expansion = &call->expansion;
    call->seconds[TS_PART_SOLVE] += fmax(ts_expand_seconds(n, expansion->count) - unshared, 1e-9);
    if (!expansion->consume || !call->settings.memory)
        return TRISTAR_OK;
    return ts_budget_fit(&call->settings, n, &call->expansion.panel_height,
                         &call->solve.most_panels);
}

void ts_call_apply(struct ts_call *call, const struct ts_application *application)
{
    call->apply.application = *application;
    call->apply.application.kernels = call->kernels;
    call->apply.application.factorization = call->factorization;
    call->apply.application.multipole_threshold = call->settings.multipole_threshold;
    call->seconds[TS_PART_APPLY] = ts_apply_seconds(call->factorization->n, application->count);
}

void ts_call_direct(struct ts_call *call, struct ts_direct *direct, double seconds)
{
    call->direct.direct = direct;
    call->seconds[TS_PART_DIRECT] = seconds;
}

void ts_call_refine(struct ts_call *call, const struct ts_vectors *vectors)
{
    const int64_t n = vectors->t.n;
    call->vectors = *vectors;
    call->vectors.ends = call->settings.relative_ends;
    call->loop =
        (struct ts_loop){TS_KIND_REFINE,
                         ts_refine_vectors,
                         &call->vectors,
                         vectors->count,
                         ts_round_up(4 * ts_batch_for(n), vectors->q.row_major ? TS_ROW_GROUP : 1),
                         0};
    call->seconds[TS_PART_LOOP] =
        (double)n * (double)vectors->count * (1e-9 * vectors->signs + 6e-9 * call->vectors.ends);
}

static double forecast_seconds(const struct ts_call *call)
{
    double seconds = 0;
    for (int part = 0; part < TS_PARTS; part++)
        seconds += call->seconds[part];
    return seconds;
}

void ts_call_open(struct ts_call *call, struct ts_runtime *runtime)
{
    const struct ts_settings *settings = &call->settings;
    ts_graph_open(&call->graph, settings, runtime,
                  settings->trace[0] || settings->simulate ? &call->trace : NULL);
    call->graph.progress = call->progress;
}

static tristar_status start_next_part(void *argument)
{
    struct ts_call *call = argument;
    while (call->next < TS_PARTS && call->seconds[call->next] == 0)
        call->next++;
    if (call->next == TS_PARTS || (call->direct.graph && !call->direct.succeeded))
        return TRISTAR_OK;
    const struct ts_continuation then = {start_next_part, call};
    const double share = (1 - call->progress) * call->seconds[call->next] / forecast_seconds(call);
    switch (call->next++) {
    case TS_PART_DIRECT:
        call->direct =
            (struct ts_direct_graph){&call->graph, call->direct.direct, share, then, false};
        return ts_direct_graph_start(&call->direct);
    case TS_PART_SOLVE:
        call->expansion.factorization = call->factorization;
        call->solve.graph = &call->graph;
        call->solve.share = share;
        call->solve.then = then;
        return ts_solve_graph_start(&call->solve);
    case TS_PART_APPLY:
        call->apply.graph = &call->graph;
        call->apply.share = share;
        call->apply.then = then;
        return ts_apply_graph_start(&call->apply);
    default:
        call->loop.share = share;
        return ts_loop_start(&call->graph, &call->loop, then);
    }
}

tristar_status ts_call_start(struct ts_call *call)
{
    return start_next_part(call);
}

static tristar_status report(struct ts_call *call)
{
    call->trace.end = ts_seconds();
    if (call->trace.incomplete)
        return TS_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory for the trace");
    if (call->context)
        ts_statistics_collect(call->context->statistics, &call->graph, &call->solve,
                              call->trace.start, call->trace.end);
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
    if (status == TRISTAR_OK && call->next > 0)
        status = report(call);
    ts_solve_graph_free(&call->solve);
    ts_apply_graph_free(&call->apply);
    ts_graph_free(&call->graph);
    ts_trace_free(&call->trace);
    ts_runtime_release(call->graph.flow.runtime);
    return status;
}

tristar_status ts_call_run(struct ts_call *call)
{
    struct ts_runtime *runtime = NULL;
    const double before = ts_seconds();
    TS_TRY(ts_runtime_acquire(&call->settings, forecast_seconds(call), &runtime));
    call->trace.start += ts_seconds() - before; /* statistics and traces leave StarPU's start out */
    ts_call_open(call, runtime);
    ts_flow_fail(&call->graph.flow, ts_call_start(call));
    ts_flow_seal(&call->graph.flow);
    return ts_call_close(call);
}

void ts_call_end(struct ts_call *call)
{
    ts_factoring_free(&call->factoring);
    ts_block_release(&call->expansion.filling.storage);
    tristar_factorization_destroy(call->factoring.factorization);
}
