/* The eigenvalues in a range: how many there are, and then the pairs. */
#include "base/sturm.h"
#include "call/jobs.h"
#include "call/load.h"

/* Leaves `doubtful` as it is if the spectrum would be cheaper. */
static tristar_status probe_ends(tristar_context *context, const struct ts_problem *p,
                                 double ends[2], struct ts_range doubtful[2])
{
    TS_BEGIN_CALL(call, context);
    if (!ts_choose_probes(&call.settings, p))
        return TRISTAR_OK;
    TS_DECLARE_LOAD(load);
    TS_TRY(ts_add_load(&call, &load, p));
    struct ts_count_graph g = {{ts_count_graph_start, .seconds = 2 * ts_probe_seconds(p)},
                               &load.graph.shifted,
                               .ends = ends};
    ts_call_add(&call, &g.stage);
    TS_TRY(ts_call_run(&call));
    const int64_t most =
        ts_max(g.doubtful[0].end - g.doubtful[0].first, g.doubtful[1].end - g.doubtful[1].first);
    if (most == 0 || (most < p->t.n && ts_choose_slicing(&call.settings, p, most, false)))
        memcpy(doubtful, g.doubtful, sizeof g.doubtful);
    return TRISTAR_OK;
}

static tristar_status find_values(tristar_context *context, const struct ts_problem *p,
                                  struct ts_range indices, struct ts_block *values)
{
    const int64_t count = indices.end - indices.first;
    if (!ts_block_acquire(values, count, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    return ts_run_pairs(
        context, p,
        &(struct ts_pairs){indices.first, count, values->start, .selection = count < p->t.n});
}

/* Eigenvalues that rounding errors could put on either side of an end are computed. Progress is for
 * the last step to report, from 0. */
static tristar_status count_in_band(tristar_context *context, const struct ts_problem *p,
                                    const struct ts_pairs *pairs, struct ts_block *spectrum,
                                    int64_t counts[2])
{
    const int64_t n = p->t.n;
    tristar_context copy;
    tristar_context *quiet = context ? &copy : NULL;
    if (context) {
        copy = *context;
        copy.settings.progress = NULL;
    }
    double ends[] = {pairs->range[0], pairs->range[1]};
    struct ts_range doubtful[] = {{0, n}, {0, n}};
    TS_TRY(probe_ends(quiet, p, ends, doubtful));
    const bool all = doubtful[0].end - doubtful[0].first == n;
    if (all)
        TS_TRY(find_values(pairs->q.data ? quiet : context, p, doubtful[0], spectrum));
    for (int k = 0; k < 2; k++) {
        __attribute__((cleanup(ts_block_release))) struct ts_block near = {0};
        if (!all)
            TS_TRY(find_values(quiet, p, doubtful[k], &near));
        counts[k] =
            doubtful[k].first + ts_count_up_to(all ? spectrum->start : near.start,
                                               doubtful[k].end - doubtful[k].first, ends[k]);
    }
    return TRISTAR_OK;
}

tristar_status ts_run_count(tristar_context *context, const struct ts_problem *problem,
                            struct ts_block *spectrum, struct ts_pairs *pairs)
{
    const struct ts_problem held = ts_real_form(problem);
    int64_t counts[2];
    if (held.structure->sturm)
        ts_sturm_counts(&held.t, pairs->range, true, counts);
    else
        TS_TRY(count_in_band(context, &held, pairs, spectrum, counts));
    pairs->first = counts[0];
    pairs->count = ts_max(counts[1] - counts[0], 0);
    return TRISTAR_OK;
}

/* A value that was counted must not round out of the range. */
tristar_status ts_run_range(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_block *spectrum, const struct ts_pairs *pairs)
{
    const bool known = spectrum->start && !pairs->q.data;
    if (!known)
        TS_TRY(ts_run_pairs(context, problem, pairs));
    for (int64_t j = 0; j < pairs->count; j++)
        pairs->w[j] =
            ts_into_range(known ? ((double *)spectrum->start)[pairs->first + j] : pairs->w[j],
                          pairs->range[0], pairs->range[1]);
    return TRISTAR_OK;
}
