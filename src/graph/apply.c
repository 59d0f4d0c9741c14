/* Q X and Q^T X. Bundles of vectors are independent, and so are the subtrees within a bundle:
 *
 *   load -> (Q^T: the subtrees, then each merge above them; Q: the reverse) -> store */
#include "graph/job.h"

enum { MAX_DEPTH = 5, SMALLEST_SUBTREE = 512, BUNDLE_ENTRIES = 1 << 23, TALLEST_BUNDLE = 64 };

struct runner {
    struct ts_job *job;
    struct ts_bundle_step step;
    int64_t stride;                        /* vectors from one round to the next */
    struct ts_token parts[2 << MAX_DEPTH]; /* part p has the halves 2p and 2p + 1 */
};

static const struct ts_continuation nothing = {0};

static tristar_status insert_pushes(struct runner *runner, int64_t index, int64_t part)
{
    struct ts_flow *flow = &runner->job->flow;
    const struct ts_application *a = runner->job->application;
    const struct ts_node *node = &a->factorization->nodes[index];
    const bool split =
        node->left >= 0 && part < 1 << MAX_DEPTH && !ts_node_fits(node, SMALLEST_SUBTREE);
    struct ts_token *const parts[] = {&runner->parts[part], split ? &runner->parts[2 * part] : NULL,
                                      split ? &runner->parts[2 * part + 1] : NULL};
    struct ts_bundle_step step = runner->step;
    step.action = TS_BUNDLE_PUSH;
    step.lowest = split ? index : node->lowest;
    step.top = index;
    /* In the direction that the data does not travel, an empty task orders whole and halves. */
    const struct ts_bundle_step empty = {.action = TS_BUNDLE_PUSH};
    if (split) {
        TS_TRY(ts_insert_apply(flow, a->transposed ? &empty : &step, parts, nothing));
        TS_TRY(insert_pushes(runner, node->left, 2 * part));
        TS_TRY(insert_pushes(runner, node->right, 2 * part + 1));
    }
    return ts_insert_apply(flow, split && !a->transposed ? &empty : &step, parts, nothing);
}

static tristar_status after_store(void *argument);

static tristar_status insert_round(void *argument)
{
    struct runner *runner = argument;
    struct ts_flow *flow = &runner->job->flow;
    const struct ts_application *a = runner->job->application;
    struct ts_bundle_step *step = &runner->step;
    struct ts_token *const whole[] = {&runner->parts[1], NULL, NULL};
    if (step->first >= a->count)
        return TRISTAR_OK;
    step->count = ts_min(step->count, ts_ceil_div(a->count - step->first, a->height));
    step->action = TS_BUNDLE_LOAD;
    TS_TRY(ts_insert_apply(flow, step, whole, nothing));
    TS_TRY(insert_pushes(runner, a->factorization->node_count - 1, 1));
    step->action = TS_BUNDLE_STORE;
    return ts_insert_apply(flow, step, whole, (struct ts_continuation){after_store, runner});
}

static tristar_status after_store(void *argument)
{
    struct runner *runner = argument;
    const struct ts_application *a = runner->job->application;
    const int64_t vectors = ts_min(runner->step.count * a->height, a->count - runner->step.first);
    TS_TRY(ts_job_progress(runner->job, (double)vectors / (double)a->count));
    runner->step.first += runner->stride;
    return insert_round(runner);
}

/* Bundles as tall as memory allows, and about equally many for each core. */
static int64_t bundle_height(const struct ts_application *a, int64_t cores)
{
    const int64_t tallest =
        ts_clamp(BUNDLE_ENTRIES / a->factorization->n, TS_ROW_GROUP, TALLEST_BUNDLE);
    const int64_t bundles = ts_round_up(ts_ceil_div(a->count, tallest), cores);
    return ts_round_up(ts_ceil_div(a->count, bundles), TS_ROW_GROUP);
}

tristar_status ts_graph_apply(struct ts_job *job)
{
    const struct ts_placement *placement = ts_flow_placement(&job->flow);
    struct ts_application *a = job->application;
    a->height = bundle_height(a, placement->core_count);
    const int64_t bundles = ts_ceil_div(a->count, a->height);
    const int64_t lanes = ts_min(placement->worker_count, bundles);
    const int64_t width = ts_min(placement->team_size, ts_ceil_div(bundles, lanes));
    struct runner *runners = ts_job_alloc(job, lanes, sizeof *runners);
    job->bundles = ts_job_alloc(job, lanes * width, sizeof *job->bundles);
    if (!runners || !job->bundles)
        return TRISTAR_ERROR_MEMORY;
    for (; job->bundle_count < lanes * width; job->bundle_count++)
        TS_TRY(ts_bundle_create(&job->bundles[job->bundle_count], a));
    for (int64_t l = 0; l < lanes; l++) {
        runners[l].job = job;
        runners[l].stride = lanes * width * a->height;
        runners[l].step = (struct ts_bundle_step){
            .bundles = job->bundles + l * width, .count = width, .first = l * width * a->height};
        TS_TRY(ts_insert_plan(&job->flow, NULL, 0,
                              (struct ts_continuation){insert_round, &runners[l]}));
    }
    return TRISTAR_OK;
}
