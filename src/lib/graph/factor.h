/* The factor phase, up the DC tree. For each merge:
 *
 *   deflate -> multipole... -> secular... -> multipole -> lowner... -> multipole -> norm... -> sort
 *
 * with multipole -> carry... before a band's sort, and from sort to the parent's deflate, as from
 * each small subtree's leaf task. */
#ifndef TS_GRAPH_FACTOR_H
#define TS_GRAPH_FACTOR_H

#include "factor/factoring.h"
#include "graph/graph.h"
#include "peers/division.h"

/* It starts zeroed, and the members down to `then` are the caller's to set. */
struct ts_factor_graph {
    struct ts_graph *graph;
    struct ts_factoring *factoring;
    int64_t subtree_size;         /* subtrees up to this size are one task */
    struct ts_division *division; /* NULL without peers */
    double share;                 /* of the call's progress */
    /* Called with then.argument, once tasks that read a node's record can be submitted. */
    tristar_status (*on_record)(void *argument, int64_t node, struct ts_handle *record);
    struct ts_continuation then; /* once the factorization is complete */

    struct ts_factor_node **nodes; /* NULL for those within a subtree */
    int64_t *subtrees, subtree_count;
    _Atomic int64_t unshared; /* this peer's subtrees of the division, until they are done */
};

tristar_status ts_factor_graph_start(struct ts_factor_graph *factor);
void ts_factor_graph_free(struct ts_factor_graph *factor);

#endif
