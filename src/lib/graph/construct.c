#include "graph/construct.h"

#include "codelets/construct.h"
#include "codelets/loop.h"
#include "codelets/plan.h"
#include "expand/flat.h"
#include "expand/panel.h"
#include "hss/construct.h"

/* One task submits those of a subtree with this many levels. Lower ones cost tasks, and a taller
 * one would be submitted more slowly than it is built. */
enum { SUBMITTED_LEVELS = 4 };

struct form_tasks {
    struct ts_construct_graph *construct;
    int64_t node;
    struct ts_hss form;
    struct ts_handle *record, planned, moments[2];
    _Atomic int64_t unsubmitted; /* subtrees */
};

static bool waits_until_built(const struct ts_construct_graph *construct)
{
    return construct->expansion->target.accumulates || construct->division;
}

static tristar_status count_down(void *argument)
{
    struct ts_construct_graph *construct = argument;
    struct ts_flow *flow = &construct->graph->flow;
    ts_flow_arrive(flow, &construct->arrivals);
    return --construct->pending == 0 ? ts_insert_join(flow, &construct->arrivals, construct->then)
                                     : TRISTAR_OK;
}

/* A node's task takes over the handle of its left child, and reads that of its right one. So the
 * first handle ends as the whole form's. */
static tristar_status insert_nodes(struct form_tasks *tasks, int64_t level, struct ts_range nodes)
{
    struct ts_construct_graph *construct = tasks->construct;
    struct ts_hss *form = &tasks->form;
    const bool sampled = form->settings->method == TS_METHOD_ADC2;
    const bool awaited = level == 0 && waits_until_built(construct);
    const int64_t stride = ts_hss_first_node(form->levels - level);
    for (int64_t node = nodes.first; node < nodes.end; node++) {
        struct ts_handle *own = &construct->built[tasks->node][node * stride];
        struct ts_handle *inputs[2] = {level < form->levels ? own + stride / 2 : NULL, NULL};
        for (int i = 0; level == form->levels && i <= sampled; i++)
            inputs[i] = sampled ? &tasks->moments[i] : &tasks->planned;
        TS_TRY(ts_insert_hss_node(
            &construct->graph->flow, form, ts_hss_first_node(level) + node, inputs, own,
            (struct ts_continuation){awaited ? count_down : NULL, construct}));
    }
    return TRISTAR_OK;
}

static int64_t subtree_level(const struct ts_hss *form)
{
    return ts_max(form->levels - SUBMITTED_LEVELS, 0);
}

/* Whoever submits the last subtree goes on to the nodes above them. */
static tristar_status insert_subtrees(void *argument, struct ts_range subtrees)
{
    struct form_tasks *tasks = argument;
    const int64_t top = subtree_level(&tasks->form);
    for (int64_t below = tasks->form.levels - top; below >= 0; below--)
        TS_TRY(insert_nodes(tasks, top + below,
                            (struct ts_range){subtrees.first << below, subtrees.end << below}));
    ts_flow_arrive(&tasks->construct->graph->flow, &tasks->construct->arrivals);
    if (--tasks->unsubmitted > 0)
        return TRISTAR_OK;
    for (int64_t level = top - 1; level >= 0; level--)
        TS_TRY(insert_nodes(tasks, level, (struct ts_range){0, ts_hss_first_node(level)}));
    return waits_until_built(tasks->construct) ? TRISTAR_OK : count_down(tasks->construct);
}

/* It runs beside the merge's passes, and so off the critical path. */
static tristar_status insert_form(void *argument)
{
    struct form_tasks *tasks = argument;
    struct ts_construct_graph *construct = tasks->construct;
    struct ts_flow *flow = &construct->graph->flow;
    struct ts_hss *form = &tasks->form;
    construct->built[tasks->node] =
        ts_graph_alloc(construct->graph, ts_hss_first_node(form->levels), sizeof(struct ts_handle));
    if (!construct->built[tasks->node])
        return TRISTAR_ERROR_MEMORY;
    TS_TRY(ts_insert_hss_plan(flow, form, tasks->record, &tasks->planned));
    for (int i = 0; form->settings->method == TS_METHOD_ADC2 && i < 2; i++)
        TS_TRY(ts_insert_sample(flow, form, i == 0, &tasks->planned, &tasks->moments[i]));
    const int64_t subtrees = ts_hss_first_node(subtree_level(form));
    tasks->unsubmitted = subtrees;
    for (int64_t s = 1; s < subtrees; s++)
        TS_TRY(ts_insert_iterations(flow, TS_KIND_PLAN, insert_subtrees, tasks,
                                    (struct ts_range){s, s + 1}, NULL,
                                    (struct ts_continuation){0}));
    return insert_subtrees(tasks, (struct ts_range){0, 1});
}

static tristar_status flatten(void *state, struct ts_range nodes)
{
    struct ts_construct_graph *construct = state;
    return ts_flatten(construct->expansion, nodes.first, &construct->arenas.at[TS_SHARED_HOME]);
}

tristar_status ts_construct_graph_open(struct ts_construct_graph *construct)
{
    struct ts_expansion *x = construct->expansion;
    const tristar_factorization *f = x->factorization;
    construct->pending = 1;
    x->forms = ts_graph_alloc(construct->graph, f->node_count, sizeof *x->forms);
    x->flat = x->target.accumulates
                  ? ts_graph_alloc(construct->graph, f->node_count, sizeof *x->flat)
                  : NULL;
    if (!x->forms || (x->target.accumulates && !x->flat) ||
        !(construct->built =
              ts_graph_alloc(construct->graph, f->node_count, sizeof *construct->built)))
        return TRISTAR_ERROR_MEMORY;
    ts_arenas_init(&construct->arenas, 2048 * f->n);
    ts_graph_interleave(construct->graph, &construct->arenas);
    return TRISTAR_OK;
}

tristar_status ts_construct_graph_add(struct ts_construct_graph *construct, int64_t index,
                                      struct ts_handle *record)
{
    struct ts_graph *graph = construct->graph;
    struct ts_expansion *x = construct->expansion;
    const struct ts_node *node = &x->factorization->nodes[index];
    if (ts_node_fits(node, x->dense_size)) {
        if (!x->target.accumulates || node->left < 0 || x->target.count < TS_LEAST_FLAT_ROWS)
            return TRISTAR_OK;
        construct->pending++;
        return ts_insert_iterations(&graph->flow, TS_KIND_FLATTEN, flatten, construct,
                                    (struct ts_range){index, index + 1}, record,
                                    (struct ts_continuation){count_down, construct});
    }
    const int64_t levels = ts_hss_levels(graph->settings, node->record.count);
    const struct ts_division *division = construct->division;
    const int builder = division ? division->builder[index] : -1;
    const unsigned sides = builder >= 0 ? division->sides[index]
                           : levels     ? ts_expansion_sides(x, node)
                                        : 0;
    if (!sides)
        return TRISTAR_OK;
    struct form_tasks *tasks = ts_graph_alloc(graph, 1, sizeof *tasks);
    if (!tasks)
        return TRISTAR_ERROR_MEMORY;
    const int home = ts_graph_home(graph, x->factorization, node, x->dense_size);
    tasks->construct = construct;
    tasks->node = index;
    tasks->record = record;
    tasks->form = (struct ts_hss){.kernels = x->kernels,
                                  .settings = graph->settings,
                                  .arena = &construct->arenas.at[home],
                                  .generators = ts_record_generators(&node->record),
                                  .least_scale = node->least_scale,
                                  .error_share = ts_error_share(x->factorization),
                                  .sides = sides,
                                  .levels = levels};
    x->forms[index] = &tasks->form;
    if (builder >= 0 && builder != division->peers->rank)
        return TRISTAR_OK;
    construct->pending++;
    return ts_insert_plan(&graph->flow, NULL, 0, (struct ts_continuation){insert_form, tasks});
}

tristar_status ts_construct_graph_seal(struct ts_construct_graph *construct)
{
    return count_down(construct);
}

void ts_construct_graph_free(struct ts_construct_graph *construct)
{
    if (!construct->built)
        return;
    const struct ts_expansion *x = construct->expansion;
    for (int64_t i = 0; i < x->factorization->node_count; i++)
        if (x->forms[i])
            ts_hss_end_construction(x->forms[i]);
    ts_arenas_destroy(&construct->arenas);
}
