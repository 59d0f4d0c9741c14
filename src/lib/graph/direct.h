/* The direct method for a few eigenpairs:
 *
 *   bisect... -> iterate... -> orthogonalise... -> verify... -> store...
 *
 * Clusters go back from verify to iterate, for a few rounds at most. */
#ifndef TS_GRAPH_DIRECT_H
#define TS_GRAPH_DIRECT_H

#include "graph/loop.h"
#include "select/direct.h"

/* It starts zeroed, and the members down to `then` are the caller's to set. */
struct ts_direct_graph {
    struct ts_graph *graph;
    struct ts_direct *direct;
    double share; /* of the call's progress */
    struct ts_continuation then;

    bool succeeded; /* the answer is stored, and within the bounds */
};

tristar_status ts_direct_graph_start(struct ts_direct_graph *graph);

#endif
