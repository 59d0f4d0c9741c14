#include "graph/job.h"

#include "runtime/machine.h"

#include <stdlib.h>
#include <string.h>

void ts_job_open(struct ts_job *job, struct ts_runtime *runtime, struct ts_trace *trace)
{
    ts_flow_open(&job->flow, runtime, trace);
    ts_arena_init(&job->bookkeeping, runtime ? 1 << 17 : 0, 0);
    ts_arenas_init(&job->arenas, 0);
    pthread_mutex_init(&job->lock, NULL);
    pthread_mutex_init(&job->callback_lock, NULL);
}

void *ts_job_alloc(struct ts_job *job, int64_t count, size_t size)
{
    void *start = ts_arena_alloc(&job->bookkeeping, count, size);
    return start ? memset(start, 0, (size_t)count * size) : NULL;
}

tristar_status ts_job_progress(struct ts_job *job, double share)
{
    if (!job->settings->progress)
        return TRISTAR_OK;
    pthread_mutex_lock(&job->callback_lock);
    job->progress += share;
    const double fraction = job->progress > 1 - 1e-9 ? 1 : job->progress;
    if (!job->flow.status && job->settings->progress(job->settings->progress_user, fraction))
        ts_flow_fail(&job->flow,
                     TS_FAIL(TRISTAR_ERROR_CANCELLED, "cancelled by the progress callback"));
    pthread_mutex_unlock(&job->callback_lock);
    return (tristar_status)job->flow.status;
}

/* Small subtrees are one task. With an expansion they must stay below the HSS threshold. The size
 * does not depend on the workers, so that a trace can be replayed for any number of them. */
static int64_t small_size(const struct ts_job *job)
{
    const struct ts_settings *settings = job->settings;
    if (settings->task_grain == 0)
        return 0;
    const int64_t size = ts_clamp(job->factorization->n / 128, 256, 8192);
    return job->expansion && settings->method != TS_METHOD_DENSE
               ? ts_min(size, settings->hss_threshold - 1)
               : size;
}

static struct ts_site *make_site(struct ts_job *job, int64_t index, struct ts_site *parent)
{
    const struct ts_placement *placement = ts_flow_placement(&job->flow);
    const struct ts_node *node = &job->factorization->nodes[index];
    struct ts_site *site = job->sites[index] = ts_job_alloc(job, 1, sizeof *site);
    if (!site)
        return NULL;
    site->job = job;
    site->node = node;
    site->parent = parent;
    site->record = &site->own_record;
    site->home = ts_domain_of(placement, (node->first + node->end) / 2, job->factorization->n);
    if (ts_node_fits(node, job->small_size)) {
        job->subtrees[job->subtree_count++] = index;
    } else if (node->left >= 0) {
        site->children_unsubmitted = 2;
        if (!(site->children[0] = make_site(job, node->left, site)) ||
            !(site->children[1] = make_site(job, node->right, site)))
            return NULL;
        site->home = site->children[0]->home == site->children[1]->home ? site->children[0]->home
                                                                        : TS_SHARED_HOME;
    }
    return site;
}

static tristar_status lay_out(struct ts_job *job)
{
    const int64_t nodes = job->factorization->node_count;
    job->small_size = small_size(job);
    job->sites = ts_job_alloc(job, nodes, sizeof *job->sites);
    job->subtrees = ts_job_alloc(job, nodes / 2 + 1, sizeof *job->subtrees);
    if (!job->sites || !job->subtrees || !make_site(job, nodes - 1, NULL))
        return TRISTAR_ERROR_MEMORY;
    ts_arenas_expect(&job->arenas, 2048 * job->factorization->n);
    if (ts_flow_placement(&job->flow)->domain_count > 1) {
        job->arenas.at[TS_SHARED_HOME].place = ts_interleave;
        if (job->factoring)
            job->factoring->factorization->records.at[TS_SHARED_HOME].place = ts_interleave;
    }
    struct ts_expansion *x = job->expansion;
    if (!x)
        return TRISTAR_OK;
    x->factorization = job->factorization;
    x->dense_size = job->small_size;
    x->forms = ts_job_alloc(job, nodes, sizeof *x->forms);
    return x->forms ? ts_expansion_partition(x) : TRISTAR_ERROR_MEMORY;
}

static tristar_status construct_all(void *argument)
{
    struct ts_job *job = argument;
    for (int64_t i = 0; i < job->factorization->node_count; i++)
        if (job->sites[i])
            TS_TRY(ts_graph_construct(job->sites[i]));
    return ts_graph_planned(job);
}

tristar_status ts_job_start(struct ts_job *job)
{
    if (job->application)
        return ts_graph_apply(job);
    TS_TRY(lay_out(job));
    job->unplanned = 1;
    if (!job->factoring)
        return ts_insert_plan(&job->flow, NULL, 0, (struct ts_continuation){construct_all, job});
    /* Factoring costs about as much as 1000 rows, or a few times that with gaps. */
    job->factor_share = job->expansion ? 1000 / (1000 + (double)job->expansion->count) : 1;
    return ts_graph_factor(job);
}

void ts_job_free(struct ts_job *job)
{
    for (int64_t i = 0; job->sites && i < job->factorization->node_count; i++)
        if (job->sites[i]) {
            ts_field_free(&job->sites[i]->merge.field);
            ts_hss_end_construction(&job->sites[i]->form);
        }
    for (int64_t i = 0; i < job->route_count; i++)
        ts_route_free(&job->routes[i]);
    for (int64_t i = 0; i < job->bundle_count; i++)
        ts_block_release(&job->bundles[i].storage);
    if (job->expansion)
        free(job->expansion->bounds);
    ts_arenas_destroy(&job->arenas);
    ts_arena_destroy(&job->bookkeeping);
    pthread_mutex_destroy(&job->lock);
    pthread_mutex_destroy(&job->callback_lock);
}
