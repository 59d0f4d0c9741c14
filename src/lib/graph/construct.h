/* The construction of the HSS forms. For each merge that is large enough:
 *
 *   plan -> (sample, sample ->) hss_node of each leaf -> ... -> hss_node of the top
 *
 * Z Q also has a task to flatten each small subtree. */
#ifndef TS_GRAPH_CONSTRUCT_H
#define TS_GRAPH_CONSTRUCT_H

#include "expand/expansion.h"
#include "graph/graph.h"
#include "peers/division.h"

/* It starts zeroed, and the members down to `then` are the caller's to set. */
struct ts_construct_graph {
    struct ts_graph *graph;
    struct ts_expansion *expansion;     /* says which forms it needs, and receives them */
    const struct ts_division *division; /* NULL without peers */
    /* Once the tasks of all forms are submitted. Z Q waits until they are built, so that nothing
     * can fail once it has begun to overwrite its input. So do peers, who then share them. */
    struct ts_continuation then;

    struct ts_handle **built; /* by node: what a task reads to wait for its form */
    struct ts_arenas arenas;
    _Atomic int64_t pending;
    struct ts_handle arrivals; /* of the tasks that count it down */
};

tristar_status ts_construct_graph_open(struct ts_construct_graph *construct);

/* Builds the form of a node that is no part of a larger small subtree, or flattens it, after the
 * writers of `record`, which may be NULL. */
tristar_status ts_construct_graph_add(struct ts_construct_graph *construct, int64_t index,
                                      struct ts_handle *record);

/* No more nodes will be added. */
tristar_status ts_construct_graph_seal(struct ts_construct_graph *construct);

void ts_construct_graph_free(struct ts_construct_graph *construct);

#endif
