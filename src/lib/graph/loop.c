#include "graph/loop.h"

struct running {
    struct ts_graph *graph;
    struct ts_handle handle;
    double share;                /* of one task */
    struct ts_continuation then; /* of a loop of one task, which needs no join */
};

static tristar_status after_batch(void *argument)
{
    const struct running *running = argument;
    if (running->share > 0)
        TS_TRY(ts_graph_progress(running->graph, running->share));
    return running->then.function ? running->then.function(running->then.argument) : TRISTAR_OK;
}

tristar_status ts_loop_start(struct ts_graph *graph, const struct ts_loop *loop,
                             struct ts_continuation then)
{
    const int64_t tasks = ts_ceil_div(loop->count, loop->batch);
    struct running *running = ts_graph_alloc(graph, 1, sizeof *running);
    if (!running)
        return TRISTAR_ERROR_MEMORY;
    running->graph = graph;
    running->share = loop->share / (double)tasks;
    if (tasks == 1)
        running->then = then;
    for (int64_t first = 0; first < loop->count; first += loop->batch)
        TS_TRY(
            ts_insert_iterations(&graph->flow, loop->kind, loop->body, loop->state,
                                 (struct ts_range){first, ts_min(first + loop->batch, loop->count)},
                                 &running->handle, (struct ts_continuation){after_batch, running}));
    return tasks == 1 ? TRISTAR_OK : ts_insert_join(&graph->flow, &running->handle, then);
}
