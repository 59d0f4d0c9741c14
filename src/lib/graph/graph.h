/* What the task graphs of all phases share within one call.
 *
 * A merge's size is known only after deflation, so a graph grows from continuations. Counters
 * decide when a task can be submitted; handles alone decide when it runs. */
#ifndef TS_GRAPH_H
#define TS_GRAPH_H

#include "runtime/flow.h"
#include "tree/factorization.h"

struct ts_graph {
    const struct ts_settings *settings;
    struct ts_flow flow;
    struct ts_arena bookkeeping;
    pthread_mutex_t callback_lock; /* the caller's callbacks run one at a time */
    double progress;
};

/* A part of a call, as the first member of its own state. A call's stages run one after another. */
struct ts_stage {
    /* Submits its first tasks. The last one goes on with `then`. */
    tristar_status (*start)(void *stage);
    /* Once the flow is closed, if they are set: after success, and then in any case. */
    void (*report)(const void *stage, double *statistics, const struct ts_trace *times);
    void (*close)(void *stage);
    double seconds; /* a rough forecast for one core */

    struct ts_graph *graph;
    double share; /* of the call's progress */
    struct ts_continuation then;
    struct ts_stage *next;
};

static inline tristar_status ts_stage_finish(const struct ts_stage *stage)
{
    return stage->then.function(stage->then.argument);
}

/* Ends the call's run here, without an error: no later stage starts. */
static inline tristar_status ts_stage_give_up(struct ts_stage *stage)
{
    stage->next = NULL;
    return ts_stage_finish(stage);
}

void ts_graph_open(struct ts_graph *graph, const struct ts_settings *settings,
                   struct ts_runtime *runtime, struct ts_trace *trace);

/* Once the flow is closed. */
void ts_graph_free(struct ts_graph *graph);

/* Zeroed memory that lasts until then. */
void *ts_graph_alloc(struct ts_graph *graph, int64_t count, size_t size);

/* Tells the caller that another share of the work is done. */
tristar_status ts_graph_progress(struct ts_graph *graph, double share);

/* The cores that the work is cut for: those of the call, or those that it is to be replayed on. No
 * bit of a result may depend on them. */
static inline int64_t ts_graph_cores(const struct ts_graph *graph)
{
    return graph->settings->simulate ? graph->settings->simulate
                                     : ts_flow_placement(&graph->flow)->core_count;
}

/* The NUMA domain that owns a node, or TS_SHARED_HOME if it spans several. A subtree of up to
 * `subtree_size` rows has one owner. */
int ts_graph_home(const struct ts_graph *graph, const tristar_factorization *f,
                  const struct ts_node *node, int64_t subtree_size);

/* Interleaves the arena that all domains read, if there are several. */
void ts_graph_interleave(const struct ts_graph *graph, struct ts_arenas *arenas);

#endif
