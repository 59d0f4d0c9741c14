#ifndef TS_CONTEXT_H
#define TS_CONTEXT_H

#include "api/statistics.h"

struct tristar_context {
    struct ts_settings settings;
    double statistics[TS_STATISTIC_COUNT];
};

#endif
