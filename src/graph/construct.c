/* The HSS form of one merge: plan -> (sample, sample ->) hss_node of each leaf -> ... -> the top.
 */
#include "graph/job.h"

#include "hss/sample.h"

/* A task builds `group` neighbours of a level: one, unless workers have teams. It takes over the
 * token of the task on its left below, and reads that of the one on its right. */
static tristar_status insert_nodes(struct ts_site *site, int64_t group)
{
    struct ts_job *job = site->job;
    struct ts_hss *form = &site->form;
    const bool sampled = job->settings->method == TS_METHOD_ADC2;
    for (int64_t level = form->levels, stride = 1; level >= 0; level--, stride *= 2) {
        const int64_t nodes = ts_hss_first_node(level);
        for (int64_t first = 0; first < nodes; first += group) {
            struct ts_token *own = &site->bases[first / group * stride];
            struct ts_token *inputs[2] = {NULL, NULL};
            if (level < form->levels && 2 * first + group < 2 * nodes)
                inputs[0] = own + stride / 2;
            for (int i = 0; sampled && level == form->levels && i < 2; i++)
                inputs[i] = &site->moments[i];
            const struct ts_range range = {nodes + first, nodes + ts_min(first + group, nodes)};
            const bool awaited = level == 0 && job->expansion->update;
            TS_TRY(ts_insert_hss_node(
                &job->flow, form, range, inputs, own,
                (struct ts_continuation){awaited ? ts_graph_planned : NULL, job}));
        }
    }
    return TRISTAR_OK;
}

static tristar_status plan(void *argument)
{
    struct ts_site *site = argument;
    struct ts_job *job = site->job;
    struct ts_hss *form = &site->form;
    const int64_t group = ts_flow_placement(&job->flow)->team_size;
    site->bases =
        ts_job_alloc(job, ts_ceil_div(ts_hss_first_node(form->levels), group), sizeof *site->bases);
    if (!site->bases)
        return TRISTAR_ERROR_MEMORY;
    TS_TRY(ts_hss_plan(form));
    if (job->settings->method == TS_METHOD_ADC2) {
        ts_sample_draw(form);
        TS_TRY(ts_insert_sample(&job->flow, form, true, &site->moments[0]));
        TS_TRY(ts_insert_sample(&job->flow, form, false, &site->moments[1]));
    }
    TS_TRY(insert_nodes(site, group));
    /* Panels of Q start while the forms are being built. An update waits for them, so that nothing
     * can fail once it has begun to overwrite its input. */
    return job->expansion->update ? TRISTAR_OK : ts_graph_planned(job);
}

tristar_status ts_graph_construct(struct ts_site *site)
{
    struct ts_job *job = site->job;
    const struct ts_node *node = site->node;
    if (!job->expansion || ts_node_fits(node, job->small_size))
        return TRISTAR_OK;
    const int64_t levels = ts_hss_levels(job->settings, node->record.count);
    const unsigned sides = levels ? ts_expansion_sides(job->expansion, node) : 0;
    if (!sides)
        return TRISTAR_OK;
    site->form = (struct ts_hss){.kernels = job->expansion->kernels,
                                 .settings = job->settings,
                                 .arena = &job->arenas.at[site->home],
                                 .generators = ts_record_generators(&node->record),
                                 .sides = sides,
                                 .levels = levels};
    job->expansion->forms[node - job->factorization->nodes] = &site->form;
    job->unplanned++;
    return ts_insert_plan(&job->flow, site->record, 0, (struct ts_continuation){plan, site});
}
