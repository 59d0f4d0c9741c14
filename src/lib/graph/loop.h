/* A loop with independent iterations: a task for each batch of them, and then a continuation. */
#ifndef TS_GRAPH_LOOP_H
#define TS_GRAPH_LOOP_H

#include "codelets/loop.h"
#include "graph/graph.h"

struct ts_loop {
    enum ts_kind kind;
    ts_loop_body body;
    void *state;
    int64_t count, batch; /* at least 1 each */
    double share;         /* of the call's progress */
};

tristar_status ts_loop_start(struct ts_graph *graph, const struct ts_loop *loop,
                             struct ts_continuation then);

/* A batch of about a tenth of a millisecond or more, for iterations that pass over n rows. */
static inline int64_t ts_batch_for(int64_t n)
{
    return ts_ceil_div(1 << 14, n);
}

#endif
