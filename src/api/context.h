#ifndef TS_CONTEXT_H
#define TS_CONTEXT_H

#include "graph/job.h"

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
    X(filled_share)
/* clang-format on */

#define TS_ENUMERATOR(name) TS_STAT_##name,
enum ts_statistic { TS_STATISTICS(TS_ENUMERATOR) TS_STATISTIC_COUNT };

struct tristar_context {
    struct ts_settings settings;
    double statistics[TS_STATISTIC_COUNT];
};

void ts_statistics_clear(double *statistics);

/* Of a job that succeeded between the times `start` and `end`. */
void ts_statistics_collect(double *statistics, const struct ts_job *job, double start, double end);

tristar_status ts_statistics_simulate(double *statistics, const struct ts_job *job);

#endif
