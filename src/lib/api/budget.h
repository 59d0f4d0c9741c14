/* Keeping a streamed solve within the option "memory". */
#ifndef TS_BUDGET_H
#define TS_BUDGET_H

#include "base/settings.h"

/* Finds how many panels may be in flight. Only if not even one fits does it lower their height. */
tristar_status ts_budget_fit(const struct ts_settings *settings, int64_t n, double chain,
                             int64_t *panel_height, int64_t *panels);

#endif
