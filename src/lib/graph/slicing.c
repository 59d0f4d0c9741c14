#include "graph/slicing.h"

static tristar_status over_loads(struct ts_load_graph *g, ts_loop_body body,
                                 struct ts_continuation then)
{
    const struct ts_loop loop = {TS_KIND_GATHER,   body, &g->shifted,
                                 g->shifted.loads, 1,    g->stage.share / 2};
    return ts_loop_start(g->stage.graph, &loop, then);
}

static tristar_status load(void *argument)
{
    struct ts_load_graph *g = argument;
    ts_shifted_scale(&g->shifted);
    return over_loads(g, ts_shifted_load, g->stage.then);
}

tristar_status ts_load_graph_start(void *stage)
{
    return over_loads(stage, ts_shifted_survey, (struct ts_continuation){load, stage});
}

/* Past these, the factorization takes over. */
enum { MOST_PROBE_ROUNDS = 64, MOST_ROUNDS = 10 };

typedef tristar_status (*next_step)(void *graph);

/* The number of steps is not known, so each takes a share of what is left. */
static tristar_status start_step(struct ts_slicing_graph *g, struct ts_loop loop, next_step next)
{
    loop.share *= g->stage.share;
    g->stage.share -= loop.share;
    return ts_loop_start(g->stage.graph, &loop, (struct ts_continuation){next, g});
}

static tristar_status probe(struct ts_slicing_graph *g, next_step next)
{
    return start_step(g,
                      (struct ts_loop){TS_KIND_BISECT, ts_slicing_probe, &g->slicing,
                                       g->slicing.probe_count, g->shifted->kernels->lanes, 0.05},
                      next);
}

static tristar_status over_rows(struct ts_slicing_graph *g, enum ts_kind kind, ts_loop_body body,
                                next_step next)
{
    struct ts_subspace *s = &g->iteration.subspace;
    return start_step(g, (struct ts_loop){kind, body, s, s->parts, 1, 0}, next);
}

static tristar_status store_rows(void *argument, struct ts_range parts)
{
    const struct ts_slicing_graph *g = argument;
    const int64_t first = g->slicing.wanted.first;
    const struct ts_range selected = {g->selection.first - first, g->selection.end - first};
    if (g->q.data)
        ts_subspace_store(&g->iteration.subspace, parts, selected, &g->q, g->folded);
    return TRISTAR_OK;
}

static tristar_status finish(void *argument)
{
    struct ts_slicing_graph *g = argument;
    g->succeeded = true;
    return ts_stage_finish(&g->stage);
}

static tristar_status store(struct ts_slicing_graph *g)
{
    const struct ts_subspace *s = &g->iteration.subspace;
    for (int64_t j = g->selection.first; j < g->selection.end; j++) {
        double *value = &g->values[j - g->selection.first];
        *value = ldexp(s->values[j - g->slicing.wanted.first], g->shifted->exponent);
        if (isinf(*value))
            return ts_stage_give_up(&g->stage);
    }
    return start_step(
        g, (struct ts_loop){TS_KIND_STORE, store_rows, g, s->parts, g->q.data ? 1 : s->parts, 1},
        finish);
}

static tristar_status refine(struct ts_slicing_graph *g);

static tristar_status after_proof(void *argument)
{
    struct ts_slicing_graph *g = argument;
    TS_TRY(ts_slicing_cut(&g->slicing));
    if (ts_is_complete(&g->iteration))
        return store(g);
    return ts_want_neighbours(&g->iteration, &g->slicing) ? refine(g) : ts_stage_give_up(&g->stage);
}

static tristar_status iterate(struct ts_slicing_graph *g);

static tristar_status judge(void *argument)
{
    struct ts_slicing_graph *g = argument;
    if (!ts_iteration_judge(&g->iteration))
        return g->iteration.round < MOST_ROUNDS ? iterate(g) : ts_stage_give_up(&g->stage);
    if (ts_is_complete(&g->iteration))
        return store(g);
    TS_TRY(ts_plan_proof(&g->iteration, &g->slicing));
    return probe(g, after_proof);
}

static tristar_status verify(void *g)
{
    return over_rows(g, TS_KIND_VERIFY, ts_subspace_measure, judge);
}

static tristar_status mix(void *argument)
{
    struct ts_slicing_graph *g = argument;
    return ts_iteration_diagonalise(&g->iteration)
               ? over_rows(g, TS_KIND_ORTHOGONALISE, ts_subspace_mix, verify)
               : ts_stage_give_up(&g->stage);
}

static tristar_status project(void *g)
{
    return over_rows(g, TS_KIND_ORTHOGONALISE, ts_subspace_project, mix);
}

static tristar_status drop_copies(void *argument)
{
    struct ts_slicing_graph *g = argument;
    ts_iteration_drop_copies(&g->iteration);
    return project(g);
}

static tristar_status after_solve(void *argument)
{
    struct ts_slicing_graph *g = argument;
    return g->iteration.round == 0 && g->iteration.copies > 1
               ? over_rows(g, TS_KIND_ORTHOGONALISE, ts_subspace_mix, drop_copies)
               : project(g);
}

static tristar_status iterate(struct ts_slicing_graph *g)
{
    return start_step(g,
                      (struct ts_loop){TS_KIND_ITERATE, ts_iteration_solve, &g->iteration,
                                       g->iteration.subspace.panels, 1, 0.2},
                      after_solve);
}

static tristar_status cut(void *argument)
{
    struct ts_slicing_graph *g = argument;
    TS_TRY(ts_slicing_cut(&g->slicing));
    return refine(g);
}

static tristar_status refine(struct ts_slicing_graph *g)
{
    TS_TRY(ts_slicing_refine(&g->slicing));
    if (g->slicing.probe_count > 0)
        return g->slicing.round < MOST_PROBE_ROUNDS ? probe(g, cut) : ts_stage_give_up(&g->stage);
    ts_iteration_free(&g->iteration);
    TS_TRY(ts_iteration_create(&g->iteration, &g->slicing));
    return iterate(g);
}

tristar_status ts_slicing_graph_start(void *stage)
{
    struct ts_slicing_graph *g = stage;
    if (g->shifted->least_scale == 0)
        return ts_stage_give_up(&g->stage);
    g->slicing = (struct ts_slicing){g->shifted, .selection = g->selection};
    TS_TRY(ts_slicing_start(&g->slicing, g->range));
    return probe(g, cut);
}

void ts_slicing_graph_free(struct ts_slicing_graph *g)
{
    ts_slicing_free(&g->slicing);
    ts_iteration_free(&g->iteration);
    free(g->values);
}

static tristar_status count(void *argument, struct ts_range probes)
{
    struct ts_count_graph *g = argument;
    return ts_shifted_probe(g->shifted, probes.end - probes.first, g->probes + probes.first);
}

static tristar_status after_count(void *argument)
{
    struct ts_count_graph *g = argument;
    for (int64_t k = 0; k < 2; k++)
        g->doubtful[k] = g->shifted->least_scale > 0
                             ? ts_doubtful(g->shifted, g->probes + k * TS_COUNT_PROBES)
                             : (struct ts_range){0, g->shifted->a.n};
    return ts_stage_finish(&g->stage);
}

tristar_status ts_count_graph_start(void *stage)
{
    struct ts_count_graph *g = stage;
    for (int64_t k = 0; k < 2; k++) {
        g->ends[k] = ts_count_end(g->shifted, g->ends[k]);
        ts_plan_count(g->shifted, g->ends[k], g->probes + k * TS_COUNT_PROBES);
    }
    const struct ts_loop loop = {
        TS_KIND_BISECT, count, g, 2 * (int64_t)TS_COUNT_PROBES, g->shifted->kernels->lanes,
        g->stage.share};
    return ts_loop_start(g->stage.graph, &loop, (struct ts_continuation){after_count, g});
}
