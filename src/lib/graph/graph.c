#include "graph/graph.h"

#include "runtime/floats.h"
#include "runtime/machine.h"

#include <string.h>

void ts_graph_open(struct ts_graph *graph, const struct ts_settings *settings,
                   struct ts_runtime *runtime, struct ts_trace *trace)
{
    graph->settings = settings;
    graph->progress = 0;
    ts_flow_open(&graph->flow, runtime, trace);
    ts_arena_init(&graph->bookkeeping, runtime ? 1 << 17 : 0, 0);
    pthread_mutex_init(&graph->callback_lock, NULL);
}

void ts_graph_free(struct ts_graph *graph)
{
    ts_arena_destroy(&graph->bookkeeping);
    pthread_mutex_destroy(&graph->callback_lock);
}

void *ts_graph_alloc(struct ts_graph *graph, int64_t count, size_t size)
{
    void *start = ts_arena_alloc(&graph->bookkeeping, count, size);
    return start ? memset(start, 0, (size_t)count * size) : NULL;
}

tristar_status ts_graph_progress(struct ts_graph *graph, double share)
{
    const struct ts_settings *settings = graph->settings;
    if (!settings->progress)
        return TRISTAR_OK;
    TS_HOLD_FLOATS; /* the callback may change them */
    pthread_mutex_lock(&graph->callback_lock);
    graph->progress += share;
    const double fraction = graph->progress > 1 - 1e-9 ? 1 : graph->progress;
    if (!graph->flow.status && settings->progress(settings->progress_user, fraction))
        ts_flow_fail(&graph->flow,
                     TS_FAIL(TRISTAR_ERROR_CANCELLED, "cancelled by the progress callback"));
    pthread_mutex_unlock(&graph->callback_lock);
    return (tristar_status)graph->flow.status;
}

/* Domains ascend with the rows, so the first and the last subtree tell. */
int ts_graph_home(const struct ts_graph *graph, const tristar_factorization *f,
                  const struct ts_node *node, int64_t subtree_size)
{
    int homes[2];
    for (int last = 0; last < 2; last++) {
        const struct ts_node *end = node;
        while (end->left >= 0 && !ts_node_fits(end, subtree_size))
            end = &f->nodes[last && end->right >= 0 ? end->right : end->left];
        homes[last] =
            ts_domain_of(ts_flow_placement(&graph->flow), (end->first + end->end) / 2, f->n);
    }
    return homes[0] == homes[1] ? homes[0] : TS_SHARED_HOME;
}

void ts_graph_interleave(const struct ts_graph *graph, struct ts_arenas *arenas)
{
    if (ts_flow_placement(&graph->flow)->domain_count > 1)
        arenas->at[TS_SHARED_HOME].place = ts_interleave;
}
