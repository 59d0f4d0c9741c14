#include "graph/apply.h"

#include "codelets/apply.h"
#include "codelets/plan.h"
#include "fmm/thin.h"
#include "plan/workspaces.h"

enum { MAX_DEPTH = 5, SMALLEST_SUBTREE = 512, MULTIVECTOR_ENTRIES = 1 << 23, THIN_VECTORS = 4 };

struct workspace {
    struct ts_apply_graph *apply;
    struct ts_apply_step step;
    int64_t stride;                         /* vectors from one round to the next */
    struct ts_handle parts[2 << MAX_DEPTH]; /* part p has the halves 2p and 2p + 1 */
};

static const struct ts_continuation nothing = {0};

static tristar_status insert_pushes(struct workspace *w, int64_t index, int64_t part)
{
    struct ts_flow *flow = &w->apply->stage.graph->flow;
    const struct ts_application *a = &w->apply->application;
    const int64_t start = ts_chain_start(a->factorization, index);
    const struct ts_node *node = &a->factorization->nodes[start];
    const bool split =
        node->left >= 0 && part < 1 << MAX_DEPTH && !ts_node_fits(node, SMALLEST_SUBTREE);
    struct ts_handle *const parts[] = {&w->parts[part], split ? &w->parts[2 * part] : NULL,
                                       split ? &w->parts[2 * part + 1] : NULL};
    struct ts_apply_step step = w->step;
    step.action = TS_APPLY_PUSH;
    step.lowest = split ? start : node->lowest;
    step.top = index;
    /* In the direction that the data does not travel, an empty task orders whole and halves. */
    const struct ts_apply_step empty = {.action = TS_APPLY_PUSH};
    if (split) {
        TS_TRY(ts_insert_apply(flow, a->transposed ? &empty : &step, parts, nothing));
        TS_TRY(insert_pushes(w, node->left, 2 * part));
        TS_TRY(insert_pushes(w, node->right, 2 * part + 1));
    }
    return ts_insert_apply(flow, split && !a->transposed ? &empty : &step, parts, nothing);
}

static tristar_status after_store(void *argument);

static tristar_status insert_round(void *argument)
{
    struct workspace *w = argument;
    struct ts_flow *flow = &w->apply->stage.graph->flow;
    const struct ts_application *a = &w->apply->application;
    struct ts_apply_step *step = &w->step;
    struct ts_handle *const whole[] = {&w->parts[1], NULL, NULL};
    if (step->first >= a->real_count)
        return --w->apply->busy > 0 ? TRISTAR_OK : ts_stage_finish(&w->apply->stage);
    step->action = TS_APPLY_LOAD;
    TS_TRY(ts_insert_apply(flow, step, whole, nothing));
    TS_TRY(insert_pushes(w, a->factorization->node_count - 1, 1));
    step->action = TS_APPLY_STORE;
    return ts_insert_apply(flow, step, whole, (struct ts_continuation){after_store, w});
}

static tristar_status after_store(void *argument)
{
    struct workspace *w = argument;
    const struct ts_application *a = &w->apply->application;
    const int64_t vectors = ts_min(a->height, a->real_count - w->step.first);
    TS_TRY(ts_graph_progress(w->apply->stage.graph,
                             w->apply->stage.share * (double)vectors / (double)a->real_count));
    w->step.first += w->stride;
    return insert_round(w);
}

/* Multivectors as tall as memory allows, and about equally many for each core. */
static int64_t multivector_height(const struct ts_application *a, int64_t cores)
{
    if (a->real_count <= THIN_VECTORS)
        return ts_min(a->real_count, TS_THIN);
    const int64_t tallest =
        ts_clamp(MULTIVECTOR_ENTRIES / a->factorization->n, TS_ROW_GROUP, TS_TALLEST_MULTIVECTOR);
    const int64_t multivectors = ts_round_up(ts_ceil_div(a->real_count, tallest), cores);
    return ts_round_up(ts_ceil_div(a->real_count, multivectors), TS_ROW_GROUP);
}

tristar_status ts_apply_graph_start(void *stage)
{
    struct ts_apply_graph *apply = stage;
    struct ts_application *a = &apply->application;
    const int64_t n = a->factorization->n;
    const int64_t cores = ts_graph_cores(apply->stage.graph);
    a->height = multivector_height(a, cores);
    const int64_t count = ts_min(ts_min(cores, ts_most_multivectors(n, a->height)),
                                 ts_ceil_div(a->real_count, a->height));
    struct workspace *workspaces = ts_graph_alloc(apply->stage.graph, count, sizeof *workspaces);
    apply->multivectors = ts_graph_alloc(apply->stage.graph, count, sizeof *apply->multivectors);
    if (!workspaces || !apply->multivectors)
        return TRISTAR_ERROR_MEMORY;
    for (; apply->multivector_count < count; apply->multivector_count++)
        TS_TRY(ts_multivector_create(&apply->multivectors[apply->multivector_count], a));
    apply->busy = count;
    for (int64_t l = 0; l < count; l++) {
        workspaces[l].apply = apply;
        workspaces[l].stride = count * a->height;
        workspaces[l].step =
            (struct ts_apply_step){.multivector = &apply->multivectors[l], .first = l * a->height};
        TS_TRY(ts_insert_plan(&apply->stage.graph->flow, NULL, 0,
                              (struct ts_continuation){insert_round, &workspaces[l]}));
    }
    return TRISTAR_OK;
}

void ts_apply_graph_free(void *stage)
{
    struct ts_apply_graph *apply = stage;
    for (int64_t i = 0; i < apply->multivector_count; i++)
        ts_block_release(&apply->multivectors[i].storage);
}
