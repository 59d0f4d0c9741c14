/* The values of the options, as every layer reads them. doc/tuning.md says what each does. */
#ifndef TS_SETTINGS_H
#define TS_SETTINGS_H

#include "tristar.h"

enum ts_method { TS_METHOD_AUTO, TS_METHOD_ADC1, TS_METHOD_ADC2, TS_METHOD_DENSE };
enum ts_isa { TS_ISA_AUTO, TS_ISA_AVX512, TS_ISA_AVX2, TS_ISA_PORTABLE };
enum ts_execution { TS_EXECUTION_AUTO, TS_EXECUTION_SERIAL, TS_EXECUTION_STARPU };

enum ts_selection { TS_SELECTION_AUTO, TS_SELECTION_DIRECT, TS_SELECTION_FACTOR };

enum ts_reduction { TS_REDUCTION_AUTO, TS_REDUCTION_NEVER, TS_REDUCTION_ALWAYS };

enum { TS_NAME_SIZE = 64, TS_PATH_SIZE = 1024 };

struct ts_settings {
    int64_t method, kernel, execution;
    int64_t cores, max_workers, oversubscribe, sched_ctx;
    int64_t panel_height, leaf_size, hss_threshold, multipole_threshold, task_grain;
    int64_t seed, oversampling, rank_cap;
    int64_t memory, simulate;
    int64_t relative_ends, selection, reduction, relative_values;
    char scheduler[TS_NAME_SIZE], trace[TS_PATH_SIZE];
    tristar_role role; /* of the thread that read the environment */
    tristar_progress_fn progress;
    void *progress_user;
};

#endif
