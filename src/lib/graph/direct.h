/* The direct method for a few eigenpairs:
 *
 *   bisect... -> iterate... -> orthogonalise... -> verify... -> store...
 *
 * Clusters go back from verify to iterate, for a few rounds at most. */
#ifndef TS_GRAPH_DIRECT_H
#define TS_GRAPH_DIRECT_H

#include "graph/loop.h"
#include "select/direct.h"

/* It starts zeroed, and the members above the gap are the caller's to set. */
struct ts_direct_graph {
    struct ts_stage stage;
    struct ts_direct direct;

    bool succeeded; /* the answer is stored, and within the bounds; else no stage follows */
};

tristar_status ts_direct_graph_start(void *stage);

#endif
