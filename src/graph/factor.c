/* The factor phase:
 *
 *   leaf, leaf -> deflate -> secular... -> multipole -> lowner... -> multipole -> norm... -> sort
 *
 * and from sort to the parent's deflate and, beside it, to the merge's HSS form. */
#include "graph/job.h"

#include <math.h>

enum { SMALLEST_BATCH = 256, LARGEST_BATCH = 4096, BATCHES = 32 };

static tristar_status after_deflate(void *argument);

static int64_t small_merge(const struct ts_job *job)
{
    return job->settings->task_grain > 0 ? SMALLEST_BATCH : 0;
}

static struct ts_arena *records_of(const struct ts_site *site)
{
    return &site->job->factoring->factorization->records.at[site->home];
}

static tristar_status insert_deflate(struct ts_site *site)
{
    struct ts_job *job = site->job;
    struct ts_node *nodes = job->factoring->factorization->nodes;
    struct ts_token *const children[] = {site->children[0] ? site->children[0]->record : NULL,
                                         site->children[1] ? site->children[1]->record : NULL};
    site->merge = (struct ts_merge){
        .factoring = job->factoring, .node = &nodes[site->node - nodes], .arena = records_of(site)};
    return ts_insert_deflate(&job->flow, &site->merge, small_merge(job), children, site->record,
                             (struct ts_continuation){after_deflate, site});
}

static tristar_status finish(void *argument)
{
    struct ts_job *job = argument;
    ts_factoring_finish(job->factoring);
    job->factored_at = ts_seconds();
    TS_TRY(ts_job_progress(job, job->factor_share *
                                    job->sites[job->factorization->node_count - 1]->effort));
    return job->expansion ? ts_graph_planned(job) : TRISTAR_OK;
}

/* All tasks that write the site's record are submitted, so those that read it can be. */
static tristar_status record_submitted(struct ts_site *site)
{
    TS_TRY(ts_graph_construct(site));
    if (!site->parent)
        return ts_insert_plan(&site->job->flow, site->record, 0,
                              (struct ts_continuation){finish, site->job});
    return --site->parent->children_unsubmitted == 0 ? insert_deflate(site->parent) : TRISTAR_OK;
}

static tristar_status insert_passes(struct ts_site *site)
{
    struct ts_flow *flow = &site->job->flow;
    const int64_t count = site->node->record.count;
    const int64_t batch = ts_clamp(count / BATCHES + 1, SMALLEST_BATCH, LARGEST_BATCH);
    const int64_t per_task = batch * ts_flow_placement(flow)->team_size;
    for (enum ts_pass pass = TS_PASS_SECULAR; pass < TS_PASSES; pass++) {
        if (pass != TS_PASS_SECULAR)
            TS_TRY(ts_insert_multipole(flow, &site->merge, pass, site->record));
        for (int64_t first = 0; first < count; first += per_task)
            TS_TRY(ts_insert_batches(flow, &site->merge, pass,
                                     (struct ts_range){first, ts_min(first + per_task, count)},
                                     batch, site->record));
    }
    return ts_insert_sort(flow, &site->merge, site->record);
}

static tristar_status after_deflate(void *argument)
{
    struct ts_site *site = argument;
    for (int c = 0; c < 2 && site->children[c]; c++)
        TS_TRY(ts_job_progress(site->job, site->job->factor_share * site->children[c]->effort));
    if (site->node->record.count > small_merge(site->job))
        TS_TRY(insert_passes(site));
    return record_submitted(site);
}

/* The subtrees of one NUMA domain. */
struct seed {
    struct ts_job *job;
    struct ts_range subtrees;
};

/* Tasks go to the queue of the worker that submits them, and are stolen by its neighbours first. */
static tristar_status sow(void *argument)
{
    const struct seed *seed = argument;
    struct ts_job *job = seed->job;
    const int64_t team = ts_flow_placement(&job->flow)->team_size;
    for (int64_t first = seed->subtrees.first; first < seed->subtrees.end; first += team) {
        struct ts_site *leader = job->sites[job->subtrees[first]];
        const struct ts_subtrees group = {job->factoring, job->subtrees + first,
                                          ts_min(team, seed->subtrees.end - first),
                                          records_of(leader)};
        TS_TRY(ts_insert_leaf(&job->flow, &group, leader->record));
        for (int64_t i = 0; i < group.count; i++) {
            job->sites[group.tops[i]]->record = leader->record;
            TS_TRY(record_submitted(job->sites[group.tops[i]]));
        }
    }
    return TRISTAR_OK;
}

static void share_effort(const struct ts_job *job)
{
    double total = 0;
    for (int64_t i = 0; i < job->factorization->node_count; i++) {
        struct ts_site *site = job->sites[i];
        if (!site)
            continue;
        const double size = (double)ts_node_size(site->node);
        site->effort = site->children[0] ? size : size * log2(2 + size / TS_LEAF_ORDER);
        total += site->effort;
    }
    for (int64_t i = 0; i < job->factorization->node_count; i++)
        if (job->sites[i])
            job->sites[i]->effort /= total;
}

tristar_status ts_graph_factor(struct ts_job *job)
{
    share_effort(job);
    if (job->subtree_count == 0)
        return insert_deflate(job->sites[0]);
    const int domains = ts_flow_placement(&job->flow)->domain_count;
    struct seed *seeds = ts_job_alloc(job, domains, sizeof *seeds);
    if (!seeds)
        return TRISTAR_ERROR_MEMORY;
    int64_t next = 0;
    for (int domain = 0; domain < domains; domain++) {
        const int64_t first = next;
        while (next < job->subtree_count && job->sites[job->subtrees[next]]->home == domain)
            next++;
        seeds[domain] = (struct seed){job, {first, next}};
        TS_TRY(ts_insert_plan(&job->flow, NULL, domains > 1 ? domain + 1 : 0,
                              (struct ts_continuation){sow, &seeds[domain]}));
    }
    return TRISTAR_OK;
}
