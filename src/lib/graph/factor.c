#include "graph/factor.h"

#include "codelets/factor.h"
#include "codelets/plan.h"

#include <math.h>

/* Roots. Smaller batches keep more cores busy and answer a cancellation sooner, but cost tasks. */
enum { SMALLEST_BATCH = 512, LARGEST_BATCH = 8192, CHARGED_BATCH = 2048, BATCHES_PER_CORE = 2 };

/* A node of the DC tree that has tasks of its own. */
struct ts_factor_node {
    struct ts_factor_graph *factor;
    struct ts_factor_node *parent, *children[2];
    struct ts_merge merge;
    int home;
    bool shared;   /* it tops a subtree of the division */
    double effort; /* its share of the call's progress */
    struct ts_handle record;
    struct ts_handle passes; /* so that they start while `deflate` is still submitting them */
    _Atomic int children_unsubmitted;
};

static tristar_status after_deflate(void *argument);

/* For a merge in which so large a share of the columns are roots. All merges of a level share the
 * cores. */
static int64_t batch_size(const struct ts_factor_graph *factor, double share)
{
    const int64_t roots = (int64_t)(share * (double)factor->factoring->factorization->n);
    return ts_clamp(roots / (BATCHES_PER_CORE * ts_graph_cores(factor->graph)) + 1, SMALLEST_BATCH,
                    LARGEST_BATCH);
}

static int64_t small_merge(const struct ts_factor_graph *factor)
{
    return factor->graph->settings->task_grain > 0 ? batch_size(factor, 1) : 0;
}

static struct ts_factor_node *top_of(const struct ts_factor_graph *factor)
{
    return factor->nodes[factor->factoring->factorization->node_count - 1];
}

static tristar_status insert_deflate(struct ts_factor_node *node)
{
    struct ts_handle *const children[] = {node->children[0] ? &node->children[0]->record : NULL,
                                          node->children[1] ? &node->children[1]->record : NULL};
    return ts_insert_deflate(&node->factor->graph->flow, &node->merge, small_merge(node->factor),
                             children, &node->record,
                             (struct ts_continuation){after_deflate, node});
}

static tristar_status finish(void *argument)
{
    const struct ts_factor_graph *factor = argument;
    ts_factoring_finish(factor->factoring);
    TS_TRY(ts_graph_progress(factor->graph, top_of(factor)->effort));
    return factor->then.function(factor->then.argument);
}

static tristar_status go_up(struct ts_factor_node *node)
{
    if (!node->parent)
        return ts_insert_plan(&node->factor->graph->flow, &node->record, 0,
                              (struct ts_continuation){finish, node->factor});
    return --node->parent->children_unsubmitted == 0 ? insert_deflate(node->parent) : TRISTAR_OK;
}

static tristar_status after_own_subtree(void *argument)
{
    struct ts_factor_graph *factor = argument;
    if (--factor->unshared > 0)
        return TRISTAR_OK;
    TS_TRY(ts_division_share_subtrees(factor->division));
    for (int64_t i = 0; i < factor->factoring->factorization->node_count; i++)
        if (factor->nodes[i] && factor->nodes[i]->shared)
            TS_TRY(go_up(factor->nodes[i]));
    return TRISTAR_OK;
}

/* All tasks that write the node's record are submitted, so those that read it can be. */
static tristar_status record_submitted(struct ts_factor_node *node)
{
    struct ts_factor_graph *factor = node->factor;
    if (factor->on_record)
        TS_TRY(factor->on_record(factor->then.argument,
                                 node->merge.node - factor->factoring->factorization->nodes,
                                 &node->record));
    return node->shared ? ts_insert_plan(&factor->graph->flow, &node->record, 0,
                                         (struct ts_continuation){after_own_subtree, factor})
                        : go_up(node);
}

static tristar_status insert_passes(struct ts_factor_node *node)
{
    struct ts_flow *flow = &node->factor->graph->flow;
    const int64_t count = node->merge.node->record.count;
    const int64_t largest =
        batch_size(node->factor, (double)count / (double)ts_node_size(node->merge.node));
    const int64_t batch = ts_ceil_div(count, ts_ceil_div(count, largest));
    const int64_t part = ts_max(CHARGED_BATCH, batch);
    for (int64_t first = 0; count > part && first < count; first += part)
        TS_TRY(ts_insert_multipole(flow, &node->merge, TS_PASS_SECULAR,
                                   (struct ts_range){first, ts_min(first + part, count)},
                                   &node->passes));
    for (enum ts_pass pass = TS_PASS_SECULAR; pass < ts_merge_passes(&node->merge); pass++) {
        TS_TRY(ts_insert_multipole(flow, &node->merge, pass, (struct ts_range){0, count},
                                   &node->passes));
        /* The last root may meet every pole term by term, so its batch starts first. */
        for (int64_t first = (count - 1) / batch * batch; first >= 0; first -= batch)
            TS_TRY(ts_insert_batch(flow, &node->merge, pass,
                                   (struct ts_range){first, ts_min(first + batch, count)},
                                   &node->passes));
    }
    return ts_insert_sort(flow, &node->merge, &node->passes, &node->record);
}

static tristar_status after_deflate(void *argument)
{
    struct ts_factor_node *node = argument;
    for (int c = 0; c < 2 && node->children[c]; c++)
        TS_TRY(ts_graph_progress(node->factor->graph, node->children[c]->effort));
    if (node->merge.node->record.count > small_merge(node->factor))
        TS_TRY(insert_passes(node));
    return record_submitted(node);
}

struct domain {
    struct ts_factor_graph *factor;
    struct ts_range subtrees;
};

/* Tasks go to the queue of the worker that submits them, and are stolen by its neighbours first. */
static tristar_status insert_leaves(void *argument)
{
    const struct domain *domain = argument;
    struct ts_factor_graph *factor = domain->factor;
    struct ts_flow *flow = &factor->graph->flow;
    for (int64_t i = domain->subtrees.first; i < domain->subtrees.end; i++) {
        struct ts_factor_node *top = factor->nodes[factor->subtrees[i]];
        const struct ts_subtree subtree = {factor->factoring, factor->subtrees[i],
                                           top->merge.arena};
        TS_TRY(ts_insert_leaf(flow, &subtree, &top->record));
        TS_TRY(record_submitted(top));
    }
    return TRISTAR_OK;
}

static struct ts_factor_node *make_node(struct ts_factor_graph *factor, int64_t index,
                                        struct ts_factor_node *parent)
{
    tristar_factorization *f = factor->factoring->factorization;
    struct ts_node *own = &f->nodes[index];
    struct ts_factor_node *node = ts_graph_alloc(factor->graph, 1, sizeof *node);
    if (!node)
        return NULL;
    factor->nodes[index] = node;
    node->factor = factor;
    node->parent = parent;
    node->home = ts_graph_home(factor->graph, f, own, factor->subtree_size);
    node->merge = (struct ts_merge){
        .factoring = factor->factoring, .node = own, .arena = &f->records.at[node->home]};
    const struct ts_division *division = factor->division;
    node->shared = division && ts_node_fits(own, division->subtree_size) &&
                   !(parent && ts_node_fits(parent->merge.node, division->subtree_size));
    if (node->shared && ts_division_owner(division, own) != division->peers->rank)
        return node;
    factor->unshared += node->shared;
    if (ts_node_fits(own, factor->subtree_size)) {
        factor->subtrees[factor->subtree_count++] = index;
        return node;
    }
    const int64_t children[] = {own->left, own->right};
    for (int c = 0; c < 2 && children[c] >= factor->factoring->first_node; c++) {
        node->children_unsubmitted++;
        if (!(node->children[c] = make_node(factor, children[c], node)))
            return NULL;
    }
    return node;
}

static void share_effort(const struct ts_factor_graph *factor)
{
    const int64_t count = factor->factoring->factorization->node_count;
    double total = 0;
    for (int64_t i = 0; i < count; i++) {
        struct ts_factor_node *node = factor->nodes[i];
        if (!node)
            continue;
        const double size = (double)ts_node_size(node->merge.node);
        node->effort = node->children[0] ? size : size * log2(2 + size / TS_LEAF_ORDER);
        total += node->effort;
    }
    for (int64_t i = 0; i < count; i++)
        if (factor->nodes[i])
            factor->nodes[i]->effort *= factor->share / total;
}

tristar_status ts_factor_graph_start(struct ts_factor_graph *factor)
{
    struct ts_graph *graph = factor->graph;
    tristar_factorization *f = factor->factoring->factorization;
    const int count = ts_flow_placement(&graph->flow)->domain_count;
    struct domain *domains = ts_graph_alloc(graph, count, sizeof *domains);
    factor->nodes = ts_graph_alloc(graph, f->node_count, sizeof *factor->nodes);
    factor->subtrees = ts_graph_alloc(graph, f->node_count / 2 + 1, sizeof *factor->subtrees);
    if (!domains || !factor->nodes || !factor->subtrees ||
        !make_node(factor, f->node_count - 1, NULL))
        return TRISTAR_ERROR_MEMORY;
    ts_graph_interleave(graph, &f->records);
    share_effort(factor);
    if (factor->subtree_count == 0)
        return factor->division ? after_own_subtree(factor) : insert_deflate(top_of(factor));
    int64_t next = 0;
    for (int d = 0; d < count; d++) {
        const int64_t first = next;
        while (next < factor->subtree_count && factor->nodes[factor->subtrees[next]]->home == d)
            next++;
        domains[d] = (struct domain){factor, {first, next}};
        TS_TRY(ts_insert_plan(&graph->flow, NULL, count > 1 ? d + 1 : 0,
                              (struct ts_continuation){insert_leaves, &domains[d]}));
    }
    return TRISTAR_OK;
}

void ts_factor_graph_free(struct ts_factor_graph *factor)
{
    for (int64_t i = 0; factor->nodes && i < factor->factoring->factorization->node_count; i++)
        if (factor->nodes[i])
            ts_merge_free(&factor->nodes[i]->merge);
}
