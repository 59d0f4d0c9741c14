#include "api/call.h"

#include "api/budget.h"
#include "api/options.h"
#include "factor/build.h"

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

void ts_call_resume(struct ts_call *call)
{
    const struct ts_call before = *call;
    *call = (struct ts_call){.context = before.context,
                             .settings = before.settings,
                             .kernels = before.kernels,
                             .trace.start = before.trace.start,
                             .progress = before.graph.progress};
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
    return merged_columns(n) * fmin(3e-8 * (double)(vectors + 1), 1e-7 + 7e-9 * (double)vectors);
}

/* Each of a band's merges carries about 2.5 times as many rows as its width. */
double ts_problem_seconds(const struct ts_problem *problem)
{
    const int64_t n = problem->t.n;
    const double width = (double)problem->band.width;
    return width > 0
               ? width * (ts_factor_seconds(n) + ts_apply_seconds(n, 5 * problem->band.width / 2))
               : ts_factor_seconds(n);
}

static tristar_status create_factoring(struct ts_call *call, const struct ts_problem *problem,
                                       bool keep_records)
{
    call->factoring =
        (struct ts_factoring){.kernels = call->kernels,
                              .multipole_threshold = call->settings.multipole_threshold,
                              .keep_records = keep_records,
                              .values_only = !keep_records,
                              .keeps_tails = call->settings.relative_ends};
    call->solve.factoring = &call->factoring;
    return ts_factoring_create(&call->factoring, problem);
}

/* A method that is asked for by name expands every row. An update's rows obey no recurrence. */
static bool may_fill(const struct ts_call *call, const struct ts_problem *problem)
{
    const struct ts_expansion *x = call->solve.expansion;
    return x && !x->update && call->settings.method == TS_METHOD_AUTO &&
           problem->t.n >= TS_FILLING_LEAST_ROOTS && problem->structure->recurrence;
}

static tristar_status start_with_filling(struct ts_call *call, const struct ts_problem *problem)
{
    struct ts_expansion *x = &call->expansion;
    struct ts_factoring *f = &call->factoring;
    TS_TRY(ts_filling_create(&x->filling, &f->matrix, x->count));
    TS_TRY(ts_factoring_start(f, problem));
    ts_filling_find(&x->filling, &(struct ts_wanted_rows){call->kernels, &f->matrix,
                                                          f->factorization, x->count, x->rows});
    f->scaled_value = x->filling.value;
    return TRISTAR_OK;
}

/* Tall panels spread the cost of the generators and of each column's store over more rows. Low ones
 * suit a small Q: they skip more zeros, touch less fresh memory and give more workers a share. */
static int64_t panel_height(const struct ts_settings *settings, int64_t n,
                            const struct ts_expansion *x)
{
    const int64_t usual = n <= 1500 ? 64 : n <= 4000 ? 96 : n <= 12000 ? 128 : 160;
    if (settings->panel_height)
        return settings->panel_height;
    /* An update has no zeros to skip. */
    return x->update ? ts_clamp(ts_round_up(ts_ceil_div(x->count, TS_LEAST_PANELS), TS_ROW_GROUP),
                                usual, 256)
                     : usual;
}

/* Returns a forecast. */
static double complete_expansion(const struct ts_call *call, int64_t n, double chain,
                                 struct ts_expansion *x)
{
    static const double unshared = 9e-4; /* an expansion this short has too few panels to share */
    x->kernels = call->kernels;
    x->panel_height = panel_height(&call->settings, n, x);
    if (x->column_count == 0)
        x->column_count = n;
    return fmax(chain * ts_expand_seconds(n, x->count) - unshared, 1e-9);
}

static tristar_status plan_expansion(struct ts_call *call, int64_t n, double chain,
                                     const struct ts_expansion *expansion)
{
    call->expansion = *expansion;
    call->solve.expansion = &call->expansion;
    call->seconds[TS_PART_SOLVE] += complete_expansion(call, n, chain, &call->expansion);
    if (expansion->update) {
        const bool by_rows = expansion->matrix.row_major;
        call->scan = (struct ts_loop){TS_KIND_GATHER,
                                      ts_scan_update,
                                      &call->expansion,
                                      by_rows ? expansion->count : n,
                                      32 * ts_batch_for(by_rows ? n : expansion->count),
                                      0};
        call->seconds[TS_PART_SCAN] = 5e-10 * (double)n * (double)expansion->count;
    }
    if (!expansion->consume || !call->settings.memory)
        return TRISTAR_OK;
    return ts_budget_fit(&call->settings, n, chain, &call->expansion.panel_height,
                         &call->solve.most_panels);
}

tristar_status ts_call_factor(struct ts_call *call, const struct ts_problem *problem,
                              const struct ts_expansion *expansion, bool keep_records)
{
    const struct ts_tridiagonal *t = &problem->t;
    call->seconds[TS_PART_SOLVE] = ts_problem_seconds(problem);
    if (expansion)
        TS_TRY(plan_expansion(call, t->n, ts_problem_chain(problem), expansion));
    TS_TRY(create_factoring(call, problem, keep_records || expansion));
    TS_TRY(may_fill(call, problem) ? start_with_filling(call, problem)
                                   : ts_factoring_start(&call->factoring, problem));
    call->factorization = call->factoring.factorization;
    return TRISTAR_OK;
}

static double plan_application(struct ts_call *call, const tristar_factorization *f,
                               const struct ts_application *application)
{
    call->apply.application = *application;
    call->apply.application.kernels = call->kernels;
    call->apply.application.factorization = f;
    call->apply.application.multipole_threshold = call->settings.multipole_threshold;
    return f->chain * ts_apply_seconds(f->n, application->count);
}

tristar_status ts_call_factor_rank_one(struct ts_call *call, const struct ts_rank_one *p)
{
    struct ts_factoring *f = &call->factoring;
    call->seconds[TS_PART_SOLVE] = ts_factor_seconds(p->n) / 4;
    const struct ts_problem problem = {&ts_rank_one_structure, .t = {p->n, p->d, NULL},
                                       .rank_one = {p->rho, p->z, p->base}};
    TS_TRY(create_factoring(call, &problem, true));
    TS_TRY(ts_factoring_start(f, &problem));
    const struct ts_application projection = ts_update_projection(f);
    if (p->base)
        call->seconds[TS_PART_PROJECT] = plan_application(call, p->base, &projection);
    call->factorization = f->factorization;
    return TRISTAR_OK;
}

tristar_status ts_call_expand(struct ts_call *call, const struct ts_expansion *expansion)
{
    return plan_expansion(call, call->factorization->n, call->factorization->chain, expansion);
}

void ts_call_expand_left(struct ts_call *call, const struct ts_matrix *u)
{
    const int64_t n = call->factorization->n;
    call->left_expansion = (struct ts_expansion){.count = n, .matrix = *u};
    call->seconds[TS_PART_LEFT] = complete_expansion(call, n, 1, &call->left_expansion);
}

void ts_call_apply(struct ts_call *call, const struct ts_application *application)
{
    call->seconds[TS_PART_APPLY] = plan_application(call, call->factorization, application);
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
    call->vectors.ends = vectors->ends && call->settings.relative_ends;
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
    case TS_PART_SCAN:
        call->scan.share = share;
        return ts_loop_start(&call->graph, &call->scan, then);
    case TS_PART_LEFT:
        TS_TRY(ts_left_factorization(&call->left, &call->factoring));
        call->left_expansion.factorization = call->left;
        call->left_solve = (struct ts_solve_graph){.graph = &call->graph,
                                                   .expansion = &call->left_expansion,
                                                   .share = share,
                                                   .then = then};
        return ts_solve_graph_start(&call->left_solve);
    case TS_PART_PROJECT:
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
    if (call->context && call->left_solve.expansion)
        ts_statistics_add_expansion(call->context->statistics, &call->left_solve);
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
    ts_solve_graph_free(&call->left_solve);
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
    tristar_factorization_destroy(call->left);
    tristar_factorization_destroy(call->factoring.factorization);
}

tristar_status ts_check_update(const struct ts_shape *shape, double *z, int64_t ldz,
                               struct ts_expansion *expansion)
{
    *expansion = (struct ts_expansion){.count = shape->rows, .update = true};
    TS_TRY(ts_check_count("m", shape->rows));
    return ts_check_matrix(shape, z, ldz, &expansion->matrix);
}

/* Whichever task finds a bad entry names the first of all. */
tristar_status ts_scan_update(void *expansion, struct ts_range lines)
{
    struct ts_expansion *x = expansion;
    const struct ts_shape shape = {.name = "z", .rows = x->count, .columns = x->column_count};
    bool huge = false;
    if (ts_check_lines(&shape, &x->matrix, lines, &huge) != TRISTAR_OK)
        return ts_check_matrix_finite(&shape, &x->matrix);
    if (huge)
        x->huge = true;
    return TRISTAR_OK;
}
