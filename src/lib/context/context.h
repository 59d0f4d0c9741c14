#ifndef TS_CONTEXT_H
#define TS_CONTEXT_H

#include "context/statistics.h"

struct tristar_context {
    struct ts_settings settings;
    double statistics[TS_STATISTIC_COUNT];
};

/* For a call made within another, which alone reports progress, is traced and is simulated. */
static inline tristar_context ts_inner_context(const struct ts_settings *outer)
{
    tristar_context inner = {.settings = *outer};
    inner.settings.progress = NULL;
    inner.settings.trace[0] = '\0';
    inner.settings.simulate = 0;
    return inner;
}

#endif
