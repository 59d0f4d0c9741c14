#include "call/stages.h"

#include "factor/build.h"
#include "plan/memory.h"

static tristar_status start_loop(void *stage)
{
    struct ts_loop_stage *s = stage;
    s->loop.share = s->stage.share;
    return ts_loop_start(s->stage.graph, &s->loop, s->stage.then);
}

void ts_add_loop(struct ts_call *call, struct ts_loop_stage *s, struct ts_loop loop, double seconds)
{
    *s = (struct ts_loop_stage){{start_loop, .seconds = seconds}, loop};
    ts_call_add(call, &s->stage);
}

void ts_add_apply(struct ts_call *call, struct ts_apply_graph *s, const tristar_factorization *f,
                  struct ts_application application)
{
    application.kernels = call->kernels;
    application.factorization = f;
    application.multipole_threshold = call->settings.multipole_threshold;
    application.real_count = ts_parts(f->is_complex) * application.count;
    const double seconds = f->chain * ts_apply_seconds(f->n, application.real_count);
    *s = (struct ts_apply_graph){
        {ts_apply_graph_start, .close = ts_apply_graph_free, .seconds = seconds},
        .application = application};
    ts_call_add(call, &s->stage);
}

/* Whichever task finds a bad entry names the first of all. */
static tristar_status scan_z(void *expansion, struct ts_range lines)
{
    struct ts_expansion *x = expansion;
    const struct ts_shape shape = {
        .name = "z", .rows = x->target.count, .columns = x->target.column_count};
    bool huge = false;
    if (ts_check_lines(&shape, &x->target.matrix, lines, &huge) != TRISTAR_OK)
        return ts_check_matrix_finite(&shape, &x->target.matrix);
    if (huge)
        x->huge = true;
    return TRISTAR_OK;
}

/* Of Q. The heights of a budget count the two parts of a complex row as two. */
struct extent {
    int64_t n, parts;
    double chain;
};

static void plan_expansion(struct ts_call *call, struct ts_solve *s, struct extent q,
                           const struct ts_target *target)
{
    const int64_t n = q.n;
    struct ts_expansion *x = s->graph.expansion = &s->expansion;
    const int64_t m = target->count;
    x->target = *target;
    x->kernels = call->kernels;
    s->graph.stage.seconds +=
        fmax(q.chain * ts_expand_seconds(n, q.parts * m) - ts_costs.unshared_panels, 1e-9);
    const bool by_rows = target->matrix.row_major;
    if (target->accumulates)
        ts_add_loop(call, &s->scan,
                    (struct ts_loop){TS_KIND_GATHER, scan_z, x, by_rows ? m : n,
                                     32 * ts_batch_for(by_rows ? n : m), 0},
                    ts_costs.scan * (double)n * (double)(q.parts * m));
    s->graph.budget = (struct ts_budget){ts_choose_panel_height(&call->settings, n), INT64_MAX,
                                         s->graph.peers != NULL};
}

static tristar_status add_graph(struct ts_call *call, struct ts_solve *s,
                                const tristar_factorization *f)
{
    s->expansion.factorization = f;
    s->expansion.row_factor = f->row_factor;
    s->expansion.panel_height = s->graph.budget.panel_height / ts_parts(f->is_complex);
    s->graph.stage.start = ts_solve_graph_start;
    s->graph.stage.report = ts_report_solve;
    s->graph.stage.close = ts_solve_graph_free;
    ts_call_add(call, &s->graph.stage);
    return TRISTAR_OK;
}

/* Filling copies the matrix before it is torn. The rows of Z obey no recurrence. */
tristar_status ts_add_solve(struct ts_call *call, struct ts_solve *s,
                            const struct ts_problem *problem, const struct ts_target *target,
                            enum ts_keep keep)
{
    struct ts_factoring *f = s->graph.factoring = &s->factoring;
    struct ts_filling *filling = &s->expansion.filling;
    s->graph.stage.seconds = ts_factor_seconds(problem);
    if (target)
        plan_expansion(
            call, s,
            (struct extent){problem->t.n, ts_parts(problem->is_complex), ts_problem_chain(problem)},
            target);
    if (target && target->consume && call->settings.memory)
        TS_TRY(ts_budget_fit(&call->settings, problem, &s->graph.budget));
    f->kernels = call->kernels;
    f->multipole_threshold = call->settings.multipole_threshold;
    f->keep_records = target || keep == TS_KEEP_RECORDS;
    f->values_only = !target && keep == TS_KEEP_NOTHING;
    f->defers = !target && call->settings.task_grain > 0;
    f->keeps_tails = call->settings.relative_ends;
    TS_TRY(ts_factoring_create(f, problem));
    const bool fills =
        target && !target->accumulates && ts_choose_filling(&call->settings, problem);
    if (fills)
        TS_TRY(ts_filling_create(filling, &f->matrix, target->count));
    TS_TRY(ts_factoring_start(f, problem));
    if (fills)
        ts_filling_find(filling,
                        &(struct ts_wanted_rows){call->kernels, &f->matrix, f->factorization,
                                                 target->count, target->rows});
    f->scaled_value = filling->value;
    filling->row_phase = f->row_phase;
    if (f->factorization->base)
        ts_add_apply(call, &s->projection, f->factorization->base, ts_update_projection(f));
    return add_graph(call, s, f->factorization);
}

tristar_status ts_add_expansion(struct ts_call *call, struct ts_solve *s,
                                const tristar_factorization *f, const struct ts_target *target)
{
    plan_expansion(call, s, (struct extent){f->n, ts_parts(f->is_complex), f->chain}, target);
    return add_graph(call, s, f);
}

void ts_solve_free(struct ts_solve *s)
{
    ts_factoring_free(&s->factoring);
    ts_block_release(&s->expansion.filling.storage);
    tristar_factorization_destroy(s->factoring.factorization);
}

/* In a row-major result, neighbouring vectors share their cache lines. */
static int64_t batch_of(const struct ts_vectors *v)
{
    return ts_round_up(4 * ts_batch_for(v->t.n), v->q.row_major ? TS_ROW_GROUP : 1);
}

void ts_add_refinement(struct ts_call *call, struct ts_refinement *s, struct ts_vectors vectors)
{
    const int64_t n = vectors.t.n;
    vectors.ends = vectors.ends && call->settings.relative_ends;
    if (!vectors.q.data || !(vectors.signs || vectors.ends))
        return;
    s->vectors = vectors;
    const int64_t batch = batch_of(&vectors);
    ts_add_loop(
        call, &s->loop,
        (struct ts_loop){TS_KIND_REFINE, ts_refine_vectors, &s->vectors, vectors.count, batch, 0},
        (double)n * (double)vectors.count *
            (ts_costs.signs * vectors.signs + ts_costs.ends * vectors.ends));
}

tristar_status ts_add_similarity(struct ts_call *call, struct ts_similarity *s,
                                 const struct ts_problem *problem, const struct ts_vectors *v)
{
    if (!problem->unsymmetric || !v->q.data)
        return TRISTAR_OK;
    s->unsymmetric = (struct ts_unsymmetric){.values = v->values, .q = v->q};
    TS_TRY(ts_unsymmetric_create(&s->unsymmetric, problem->unsymmetric));
    ts_add_loop(call, &s->loop,
                (struct ts_loop){TS_KIND_REFINE, ts_unsymmetric_vectors, &s->unsymmetric, v->count,
                                 batch_of(v), 0},
                ts_costs.unsymmetric * (double)v->t.n * (double)v->count);
    return TRISTAR_OK;
}
