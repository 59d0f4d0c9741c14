/* Forecasts of memory, in bytes. `chain` is as in a factorization. */
#ifndef TS_PLAN_MEMORY_H
#define TS_PLAN_MEMORY_H

#include "factor/structure.h"

/* A merge holds its input, its output and the sweeps' results. Untouched columns cost nothing. */
static inline int64_t ts_usual_columns(int64_t n)
{
    return 3 * n + n / 2 + TS_LEAF_ORDER;
}

/* An odd number of cache lines spreads the columns over all cache sets. */
static inline int64_t ts_column_stride(int64_t rows)
{
    return (ts_ceil_div(rows, TS_ROW_GROUP) | 1) * TS_ROW_GROUP;
}

/* Beside the caller's arrays, for `count` values. `sides` is how many matrices of vectors go with
 * them: 0 or 1, or in an SVD 2. */
double ts_solve_bytes(const struct ts_settings *settings, const struct ts_problem *problem,
                      int64_t count, int sides, int64_t cores);

/* Of rows of length n. For a callback, a workspace also holds a copy of some rows. */
struct ts_panels {
    int64_t n, count, height, copied;
};

/* How many workspaces a call holds at once. Together they stay within half of Q, or 256 MB if that
 * is more, but there is always one. */
int64_t ts_panels_at_once(const struct ts_panels *panels, int64_t most);
int64_t ts_most_multivectors(int64_t n, int64_t height);

/* The least of the option "memory" with which a solve can be streamed. */
double ts_stream_bytes(const struct ts_settings *settings, int64_t n, double chain);

/* What a stream may do within the option "memory". */
struct ts_budget {
    int64_t panel_height;
    int64_t panels; /* in flight */
    bool messages;  /* it may hold those of peers, and so divide the work */
};

/* Starts from what is wanted. It does without messages before it lowers the panels, and does that
 * only if not even one fits. */
tristar_status ts_budget_fit(const struct ts_settings *settings, int64_t n, double chain,
                             struct ts_budget *budget);

#endif
