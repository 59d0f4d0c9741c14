/* The expand phase. Each core's workspace takes one panel after another through
 *
 *   gather -> dense -> (upsweep... -> downsweep...) for each HSS merge -> store
 *
 * with a task for each level of a sweep, except that steps lighter than the task grain join the
 * next. Each task submits its successor, which keeps a panel on one core. Where cores would be left
 * without a panel, its heavy steps are cut into slices for them. Rows for a callback go on from
 * store to deliver. */
#ifndef TS_GRAPH_EXPAND_H
#define TS_GRAPH_EXPAND_H

#include "expand/panel.h"
#include "graph/graph.h"

/* It starts zeroed, and the members down to `then` are the caller's to set. */
struct ts_expand_graph {
    struct ts_graph *graph;
    struct ts_expansion *expansion;
    struct ts_handle *const
        *built; /* by node: what a task reads to wait for its form; NULL if all are built */
    int64_t most_panels; /* in flight */
    double share;        /* of the call's progress */
    struct ts_continuation then;

    pthread_mutex_t lock;
    struct ts_range unclaimed[TS_MAX_DOMAINS];
    struct ts_panel *panels; /* those in flight */
    int64_t panel_count;
    _Atomic int64_t busy;      /* workspaces */
    int64_t at_once;           /* panels, on the cores that the work is cut for */
    _Atomic int64_t started;   /* panels */
    struct ts_handle callback; /* the caller's */
    struct ts_handle stored;   /* the last task of each panel arrives there */
};

/* The factorization must be complete, and the tasks of its forms submitted. */
tristar_status ts_expand_graph_start(struct ts_expand_graph *expand);
void ts_expand_graph_free(struct ts_expand_graph *expand);

#endif
