#include "context/statistics.h"

#include "runtime/machine.h"

#include <math.h>
#include <string.h>

#define NAME(name) #name,
static const char *const names[] = {TS_STATISTICS(NAME)};

const char *tristar_statistic_name(int index)
{
    return index >= 0 && index < TS_STATISTIC_COUNT ? names[index] : NULL;
}

int ts_statistic_index(const char *name)
{
    for (int i = 0; name && i < TS_STATISTIC_COUNT; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

void ts_statistics_clear(double *statistics)
{
    for (int i = 0; i < TS_STATISTIC_COUNT; i++)
        statistics[i] = NAN;
}

static void count_merges(double *s, const tristar_factorization *f)
{
    int64_t merges = 0;
    int64_t columns = 0;
    int64_t roots = 0;
    int64_t evaluations = 0;
    for (const struct ts_node *node = f->nodes; node < f->nodes + f->node_count; node++)
        if (node->kind == TS_NODE_MERGE) {
            merges++;
            columns += ts_node_size(node);
            roots += node->record.count;
            evaluations += node->evaluations;
        }
    s[TS_STAT_merges] = (double)merges;
    s[TS_STAT_deflated_share] = (double)(columns - roots) / (double)ts_max(columns, 1);
    s[TS_STAT_secular_evaluations] = (double)evaluations / (double)ts_max(roots, 1);
}

static void count_ranks(double *s, const struct ts_expansion *x)
{
    int64_t forms = 0;
    int64_t bases = 0;
    int64_t ranks = 0;
    int64_t largest = 0;
    int64_t samples = 0;
    int64_t resampled = 0;
    for (int64_t i = 0; i < x->factorization->node_count; i++) {
        const struct ts_hss *form = x->forms[i];
        if (!form)
            continue;
        forms++;
        ranks += form->slots;
        bases += (ts_hss_first_node(form->levels + 1) - 2) * (1 + __builtin_popcount(form->sides));
        samples = ts_max(samples, form->samples);
        resampled += form->resampled;
        for (int64_t node = 2; node < ts_hss_first_node(form->levels + 1); node++) {
            largest = ts_max(largest, form->nodes[node].roots.rank);
            for (int side = 0; side < TS_BOTH; side++)
                largest = ts_max(largest, form->nodes[node].poles[side].rank);
        }
    }
    s[TS_STAT_hss_merges] = (double)forms;
    s[TS_STAT_max_rank] = (double)largest;
    s[TS_STAT_mean_rank] = (double)ranks / (double)ts_max(bases, 1);
    if (samples > 0) {
        s[TS_STAT_samples] = (double)samples;
        s[TS_STAT_resampled] = (double)resampled;
    }
}

void ts_report_expansion(const void *stage, double *s, const struct ts_trace *times)
{
    (void)times;
    const struct ts_solve_graph *solve = stage;
    count_ranks(s, solve->expansion);
    int64_t filled = 0;
    if (isnan(s[TS_STAT_flops]))
        s[TS_STAT_flops] = 0;
    for (int64_t r = 0; r < solve->expand.panel_count; r++) {
        s[TS_STAT_flops] += 2 * (double)solve->expand.panels[r].table.multiply_adds;
        filled += solve->expand.panels[r].filled_rows;
    }
    s[TS_STAT_filled_share] = (double)filled / (double)solve->expansion->target.count;
}

void ts_statistics_collect(double *s, const struct ts_graph *graph, const struct ts_trace *times)
{
    const struct ts_placement *placement = ts_flow_placement(&graph->flow);
    s[TS_STAT_seconds] = s[TS_STAT_expand_seconds] = times->end - times->start;
    s[TS_STAT_factor_seconds] = s[TS_STAT_construct_seconds] = 0;
    s[TS_STAT_workers] = placement->worker_count;
    s[TS_STAT_cores] = placement->core_count;
    s[TS_STAT_tasks] = (double)graph->flow.task_count;
    s[TS_STAT_factor_work] = graph->flow.busy[TS_PHASE_FACTOR];
    s[TS_STAT_construct_work] = graph->flow.busy[TS_PHASE_CONSTRUCT];
    s[TS_STAT_expand_work] = graph->flow.busy[TS_PHASE_EXPAND];
}

void ts_report_solve(const void *stage, double *s, const struct ts_trace *times)
{
    const struct ts_solve_graph *solve = stage;
    const double factored_at = solve->factoring ? solve->factored_at : times->start;
    const double planned_at = solve->expansion ? solve->planned_at : factored_at;
    s[TS_STAT_factor_seconds] = factored_at - times->start;
    s[TS_STAT_construct_seconds] = planned_at - factored_at;
    s[TS_STAT_expand_seconds] = times->end - planned_at;
    if (solve->expansion) {
        count_merges(s, solve->expansion->factorization);
        ts_report_expansion(stage, s, times);
    } else if (solve->factoring) {
        count_merges(s, solve->factoring->factorization);
    }
}

tristar_status ts_statistics_simulate(double *s, const struct ts_graph *graph)
{
    const struct ts_placement *placement = ts_flow_placement(&graph->flow);
    const struct ts_trace *trace = graph->flow.trace;
    const int64_t cores = graph->settings->simulate;
    const bool hosted = graph->flow.runtime && graph->flow.runtime->borrowed;
    TS_TRY(ts_trace_replay(trace, 1, &s[TS_STAT_work_seconds]));
    TS_TRY(ts_trace_replay(trace, 0, &s[TS_STAT_critical_path_seconds]));
    TS_TRY(ts_trace_replay(trace, placement->core_count, &s[TS_STAT_replayed_seconds]));
    TS_TRY(ts_trace_replay(trace, cores, &s[TS_STAT_simulated_seconds]));
    s[TS_STAT_simulated_cores] = (double)cores;
    s[TS_STAT_simulated_workers] = (double)(hosted ? cores : ts_simulated_workers(graph->settings));
    s[TS_STAT_simulated_speedup] = s[TS_STAT_work_seconds] / s[TS_STAT_simulated_seconds];
    return TRISTAR_OK;
}
