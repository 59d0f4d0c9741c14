/* From a matrix to its eigenpairs: a similarity before, the solve, and the steps after. */
#include "call/jobs.h"
#include "call/load.h"
#include "call/phases.h"
#include "call/reduce.h"
#include "call/unfold.h"
#include "graph/direct.h"

/* Adds the steps after, and runs the call. */
static tristar_status finish(struct ts_call *call, const struct ts_problem *p,
                             const struct ts_target *target, struct ts_vectors vectors)
{
    struct ts_similarity similarity = {0};
    struct ts_refinement refinement;
    struct ts_phases phases = {0};
    TS_DECLARE_UNFOLDING(unfolding);
    TS_TRY(ts_add_similarity(call, &similarity, p, &vectors));
    vectors.ends = vectors.ends && !p->unsymmetric; /* they are no longer T's */
    ts_add_refinement(call, &refinement, vectors);
    tristar_status status = ts_add_phases(call, &phases, p, target);
    if (status == TRISTAR_OK)
        status = ts_add_unfolding(call, &unfolding, p, target);
    if (status == TRISTAR_OK)
        status = ts_call_run(call);
    ts_phases_free(&phases);
    free(similarity.unsymmetric.rows);
    return status;
}

static tristar_status solve_target(struct ts_call *call, const tristar_peers *peers,
                                   const struct ts_problem *p, double *w,
                                   const struct ts_target *target)
{
    const int64_t n = p->t.n;
    TS_DECLARE_SOLVE(solve);
    solve.graph.peers = peers;
    TS_TRY(ts_add_solve(call, &solve, p, target->count > 0 ? target : NULL, TS_KEEP_NOTHING));
    /* Any other result is unfolded after the steps that need its rows as the engine has them. */
    solve.factoring.factorization->folded = p->folded && target->accumulates;
    const double *values = solve.factoring.factorization->values;
    const bool ends = p->structure->sturm && !p->links && !p->row_factor && target->count == n &&
                      target->column_count == n && !target->accumulates;
    TS_TRY(finish(call, p, target,
                  (struct ts_vectors){p->t, n, values, target->matrix, .ends = ends}));
    memcpy(w, values, (size_t)n * sizeof *w);
    return TRISTAR_OK;
}

tristar_status ts_run_target(tristar_context *context, const tristar_peers *peers,
                             const struct ts_problem *problem, double *w,
                             const struct ts_target *target)
{
    TS_BEGIN_CALL(call, context);
    if (problem->t.n == 0)
        return TRISTAR_OK;
    const struct ts_problem held = target->accumulates ? *problem : ts_real_form(problem);
    struct ts_target own = *target;
    own.matrix.is_complex = held.is_complex;
    TS_DECLARE_UNFOLDING(unfolding);
    TS_TRY(ts_fold_target(&unfolding, &held, &own));
    __attribute__((cleanup(ts_phases_free))) struct ts_phases stream = {0};
    TS_TRY(ts_widen_stream(&stream, &held, &own));
    return solve_target(&call, peers, &held, w, &own);
}

static struct ts_target target_of(const struct ts_problem *p, const struct ts_pairs *s)
{
    return (struct ts_target){.count = s->q.data ? p->t.n : 0,
                              .column_count = s->count,
                              .first_column = s->first,
                              .matrix = s->q};
}

/* `row_factor` is the problem's, if the vectors still lack it. */
static tristar_status finish_selection(struct ts_call *call, const struct ts_problem *p,
                                       const struct ts_pairs *s, const double *values,
                                       const double *row_factor)
{
    const struct ts_target target = target_of(p, s);
    return finish(call, p, &target,
                  (struct ts_vectors){p->t, s->count, values, s->q, true,
                                      p->structure->sturm && !p->row_factor, row_factor});
}

/* Leaves `succeeded` false if the factorization must do it. */
static tristar_status try_direct_method(struct ts_call *call, const struct ts_problem *p,
                                        const struct ts_pairs *s, bool *succeeded)
{
    const bool below_rows = call->settings.selection == TS_SELECTION_DIRECT && !s->q.data;
    struct ts_direct_graph g = {
        {ts_direct_graph_start, .seconds = ts_direct_seconds(p->t.n, s->count, s->q.data)},
        .direct = {call->kernels, s->first, s->count, s->q, .below_rows = below_rows}};
    tristar_status status = ts_direct_create(&g.direct, &p->t);
    if (status == TRISTAR_OK && g.direct.least_scale > 0) {
        ts_call_add(call, &g.stage);
        status = finish_selection(call, p, s, g.direct.values, p->row_factor);
    }
    *succeeded = status == TRISTAR_OK && g.succeeded;
    if (*succeeded)
        memcpy(s->w, g.direct.values, (size_t)s->count * sizeof *s->w);
    ts_direct_free(&g.direct);
    return status;
}

/* The same for a ring, a band or a pencil. */
static tristar_status try_slicing(struct ts_call *call, const struct ts_problem *p,
                                  const struct ts_pairs *s, bool *succeeded)
{
    TS_DECLARE_LOAD(load);
    TS_TRY(ts_add_load(call, &load, p));
    __attribute__((cleanup(ts_slicing_graph_free))) struct ts_slicing_graph g = {
        {ts_slicing_graph_start, .seconds = ts_slicing_seconds(p, s->count)},
        &load.graph.shifted,
        {s->first, s->first + s->count},
        s->range,
        s->q,
        load.folded.start != NULL,
        .values = ts_alloc(s->count, sizeof *s->w)};
    if (!g.values)
        return TRISTAR_ERROR_MEMORY;
    ts_call_add(call, &g.stage);
    TS_TRY(finish_selection(call, p, s, g.values, p->row_factor));
    *succeeded = g.succeeded;
    if (*succeeded)
        memcpy(s->w, g.values, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}

static tristar_status select_from_factorization(struct ts_call *call, const struct ts_problem *p,
                                                const struct ts_pairs *s)
{
    const bool expands = s->q.data && ts_choose_expansion(p, s->count);
    const struct ts_target target = target_of(p, s);
    struct ts_apply_graph apply;
    TS_DECLARE_SOLVE(solve);
    TS_TRY(ts_add_solve(call, &solve, p, expands ? &target : NULL,
                        s->q.data ? TS_KEEP_RECORDS : TS_KEEP_NOTHING));
    const tristar_factorization *f = solve.factoring.factorization;
    if (s->q.data && !expands)
        ts_add_apply(call, &apply, f,
                     (struct ts_application){.count = s->count, .y = s->q, .first_unit = s->first});
    TS_TRY(finish_selection(call, p, s, f->values + s->first, NULL));
    memcpy(s->w, f->values + s->first, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}

static tristar_status solve_pairs(struct ts_call *call, const struct ts_problem *p,
                                  const struct ts_pairs *s)
{
    if (!s->selection) {
        const struct ts_target target = target_of(p, s);
        return solve_target(call, NULL, p, s->w, &target);
    }
    bool direct = false;
    if (ts_choose_direct(&call->settings, p, s->count, s->q.data))
        TS_TRY(try_direct_method(call, p, s, &direct));
    if (!direct)
        TS_TRY(select_from_factorization(call, p, s));
    if (call->context)
        call->context->statistics[TS_STAT_selected_directly] = direct;
    return TRISTAR_OK;
}

/* A reduction runs on OpenBLAS's threads, and so outside the graph. Only `seconds` covers it. */
static tristar_status solve_reduced(struct ts_call *call, const struct ts_problem *p,
                                    const struct ts_pairs *s, enum ts_route route)
{
    const double start = call->trace.start;
    __attribute__((cleanup(ts_reduction_free))) struct ts_band_reduction r = {0};
    const struct ts_target target = target_of(p, s);
    TS_DECLARE_UNFOLDING(unfolding);
    TS_TRY(ts_plan_unfolding(&unfolding, p, &target));
    TS_TRY(ts_reduce(&r, p, s, route));
    const struct ts_problem t = ts_tridiagonal_problem(p->t.n, r.d, r.e);
    call->trace.start = ts_seconds();
    TS_TRY(solve_pairs(call, &t, &r.pairs));
    TS_TRY(ts_transform_back(&r, s));
    if (p->widened && s->q.data)
        ts_widen(&s->q, p->t.n, s->count);
    TS_TRY(ts_unfold_columns(&unfolding, (struct ts_range){0, s->count}));
    if (call->context)
        call->context->statistics[TS_STAT_seconds] = ts_seconds() - start;
    return TRISTAR_OK;
}

tristar_status ts_run_pairs(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_pairs *pairs)
{
    TS_BEGIN_CALL(call, context);
    if (pairs->count == 0)
        return TRISTAR_OK;
    const struct ts_problem held = ts_real_form(problem);
    struct ts_pairs own = *pairs;
    own.q.is_complex = held.is_complex;
    const bool slices =
        own.selection && ts_choose_slicing(&call.settings, &held, own.count, own.q.data);
    bool sliced = false;
    if (slices)
        TS_TRY(try_slicing(&call, &held, &own, &sliced));
    const enum ts_route route =
        sliced ? TS_CHAINS : ts_choose_route(&call.settings, &held, own.count, own.q.data);
    if (!sliced)
        TS_TRY(route == TS_CHAINS ? solve_pairs(&call, &held, &own)
                                  : solve_reduced(&call, &held, &own, route));
    if (context && slices)
        context->statistics[TS_STAT_selected_directly] = sliced;
    if (context && ts_problem_width(problem) > 0)
        context->statistics[TS_STAT_reduced] = route != TS_CHAINS;
    return TRISTAR_OK;
}
