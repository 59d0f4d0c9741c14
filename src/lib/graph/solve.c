#include "graph/solve.h"

#include "codelets/plan.h"
#include "factor/build.h"
#include "plan/choice.h"

/* Small subtrees are one task. With an expansion they must stay below the HSS threshold, and
 * their size, which then decides some bits, must not depend on the cores. */
static int64_t subtree_size(const struct ts_solve_graph *solve, int64_t n)
{
    const struct ts_settings *settings = solve->stage.graph->settings;
    if (settings->task_grain == 0)
        return 0;
    const int64_t subtrees =
        solve->expansion ? 128 : ts_max(128, 4 * ts_graph_cores(solve->stage.graph));
    const int64_t size = ts_clamp(
        n / subtrees,
        solve->expansion && solve->expansion->target.accumulates ? 400 : TS_DEFERRED_ROWS, 8192);
    return solve->expansion && settings->method != TS_METHOD_DENSE
               ? ts_min(size, settings->hss_threshold - 1)
               : size;
}

static tristar_status on_record(void *argument, int64_t node, struct ts_handle *record)
{
    struct ts_solve_graph *solve = argument;
    return ts_construct_graph_add(&solve->construct, node, record);
}

static tristar_status construct_all(void *argument)
{
    struct ts_solve_graph *solve = argument;
    const struct ts_expansion *x = solve->expansion;
    for (int64_t i = x->factorization->node_count - 1; i >= 0; i--) {
        TS_TRY(ts_construct_graph_add(&solve->construct, i, NULL));
        if (ts_node_fits(&x->factorization->nodes[i], x->dense_size))
            i = x->factorization->nodes[i].lowest;
    }
    return ts_construct_graph_seal(&solve->construct);
}

static tristar_status on_factored(void *argument)
{
    struct ts_solve_graph *solve = argument;
    solve->factored_at = ts_seconds();
    if (solve->division.peers) {
        TS_TRY(ts_division_choose_builders(&solve->division, solve->stage.graph->settings));
        return construct_all(solve);
    }
    return solve->expansion ? ts_construct_graph_seal(&solve->construct)
                            : ts_stage_finish(&solve->stage);
}

static tristar_status on_planned(void *argument)
{
    struct ts_solve_graph *solve = argument;
    if (solve->division.peers)
        TS_TRY(ts_division_share_forms(&solve->division));
    const bool built = solve->division.peers || solve->expansion->target.accumulates;
    solve->planned_at = ts_seconds();
    solve->expand = (struct ts_expand_graph){.graph = solve->stage.graph,
                                             .expansion = solve->expansion,
                                             .built = built ? NULL : solve->construct.built,
                                             .most_panels = solve->budget.panels,
                                             .share = solve->stage.share - solve->factor.share,
                                             .then = solve->stage.then};
    return ts_expand_graph_start(&solve->expand);
}

tristar_status ts_solve_graph_start(void *stage)
{
    struct ts_solve_graph *solve = stage;
    struct ts_expansion *x = solve->expansion;
    if (x) {
        x->dense_size = subtree_size(solve, x->factorization->n);
        if (x->target.accumulates)
            x->panel_height = ts_choose_z_height(solve->stage.graph->settings, x->factorization->n,
                                                 ts_row_parts(x) * x->target.count,
                                                 ts_graph_cores(solve->stage.graph)) /
                              ts_row_parts(x);
        solve->construct.graph = solve->stage.graph;
        solve->construct.expansion = x;
        solve->construct.then = (struct ts_continuation){on_planned, solve};
        TS_TRY(ts_construct_graph_open(&solve->construct));
        TS_TRY(ts_expansion_partition(x));
    }
    if (x && solve->factoring && solve->peers) {
        solve->division =
            (struct ts_division){.peers = solve->peers,
                                 .factoring = solve->factoring,
                                 .expansion = x,
                                 .arena = &solve->construct.arenas.at[TS_SHARED_HOME]};
        TS_TRY(ts_division_agree(&solve->division, solve->stage.graph->settings, x->dense_size,
                                 solve->budget.messages));
    }
    struct ts_division *division = solve->division.peers ? &solve->division : NULL;
    solve->construct.division = division;
    if (!solve->factoring)
        return ts_insert_plan(&solve->stage.graph->flow, NULL, 0,
                              (struct ts_continuation){construct_all, solve});
    /* Factoring costs about as much as 1000 rows, or a few times that many filled ones. */
    solve->factor = (struct ts_factor_graph){
        .graph = solve->stage.graph,
        .factoring = solve->factoring,
        .subtree_size = subtree_size(solve, solve->factoring->factorization->n),
        .share = solve->stage.share * (x ? 1000 / (1000 + (double)x->target.count) : 1),
        .division = division,
        .on_record = x && !division ? on_record : NULL,
        .then = {on_factored, solve}};
    return ts_factor_graph_start(&solve->factor);
}

void ts_solve_graph_free(void *stage)
{
    struct ts_solve_graph *solve = stage;
    ts_factor_graph_free(&solve->factor);
    ts_construct_graph_free(&solve->construct);
    ts_expand_graph_free(&solve->expand);
    if (solve->expansion)
        ts_expansion_free(solve->expansion);
}
