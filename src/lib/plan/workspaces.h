/* The size of the cores' workspaces, and how many a call may hold. Together they stay within half
 * of Q, or 256 MB if that is more, but there is always one. */
#ifndef TS_PLAN_WORKSPACES_H
#define TS_PLAN_WORKSPACES_H

#include "kernels/kernels.h"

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

/* Of a multivector's entries, which it holds on its way through a merge. */
enum { TS_MULTIVECTOR_COPIES = 5 };

int64_t ts_most_multivectors(int64_t n, int64_t height);

/* For a callback, a panel's workspace also holds `copied` rows. */
int64_t ts_most_panels(int64_t n, int64_t height, int64_t copied);

struct ts_panels {
    int64_t n, count, height, copied;
};

/* How many of them to have in flight, up to `most`. */
int64_t ts_panels_at_once(const struct ts_panels *panels, int64_t most);

#endif
