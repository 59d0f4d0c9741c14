/* Q X and Q^T X. Multivectors are independent, and so are the subtrees within each:
 *
 *   load -> (Q^T: the subtrees, then each merge above them; Q: the reverse) -> store */
#ifndef TS_GRAPH_APPLY_H
#define TS_GRAPH_APPLY_H

#include "apply/multivector.h"
#include "graph/graph.h"

/* It starts zeroed, and the members above the gap are the caller's to set. */
struct ts_apply_graph {
    struct ts_stage stage;
    struct ts_application application;

    struct ts_multivector *multivectors; /* those in flight */
    int64_t multivector_count;
    _Atomic int64_t busy; /* workspaces */
};

tristar_status ts_apply_graph_start(void *stage);
void ts_apply_graph_free(void *stage);

#endif
