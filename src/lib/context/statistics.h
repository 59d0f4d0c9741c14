/* What a call reports about itself. */
#ifndef TS_STATISTICS_H
#define TS_STATISTICS_H

#include "graph/solve.h"

/* doc/api.md says what each means. */
/* clang-format off */
#define TS_STATISTICS(X) \
    X(seconds) X(factor_seconds) X(construct_seconds) X(expand_seconds) \
    X(factor_work) X(construct_work) X(expand_work) \
    X(workers) X(cores) X(tasks) \
    X(merges) X(hss_merges) X(deflated_share) X(secular_evaluations) \
    X(max_rank) X(mean_rank) X(samples) X(resampled) X(flops) \
    X(work_seconds) X(critical_path_seconds) X(replayed_seconds) \
    X(simulated_cores) X(simulated_seconds) X(simulated_speedup) \
    X(filled_share) X(simulated_workers) X(selected_directly) X(reduced)
/* clang-format on */

#define TS_ENUMERATOR(name) TS_STAT_##name,
enum ts_statistic { TS_STATISTICS(TS_ENUMERATOR) TS_STATISTIC_COUNT };

void ts_statistics_clear(double *statistics);

/* -1 if there is no such statistic. */
int ts_statistic_index(const char *name);

/* Of a call that succeeded, before its stages report. */
void ts_statistics_collect(double *statistics, const struct ts_graph *graph,
                           const struct ts_trace *times);

/* The reports of a struct ts_solve_graph. The second is for a further expansion: its flops add up,
 * and the rest takes the place of the first's. */
void ts_report_solve(const void *stage, double *statistics, const struct ts_trace *times);
void ts_report_expansion(const void *stage, double *statistics, const struct ts_trace *times);

tristar_status ts_statistics_simulate(double *statistics, const struct ts_graph *graph);

#endif
