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

/* The parts of the rows in a direct method, each with a Gram matrix of its own. Together those take
 * a quarter of the vectors' room at most. */
static inline int64_t ts_gram_parts(int64_t n, int64_t count)
{
    enum { MOST_PARTS = 256, ENTRIES_PER_PART = 1 << 16 };
    return ts_clamp(ts_min(n * count / ENTRIES_PER_PART, n / (4 * count)), 1, MOST_PARTS);
}

/* The lanes that each of a few vectors of a band may take in its first solve. */
static inline int64_t ts_first_copies(int64_t count)
{
    return count <= TS_MOST_LANES / 2 ? 4 : count <= TS_MOST_LANES ? 2 : 1;
}

/* The columns of L D L^T that are held at once. A solve also keeps `width` for each such segment,
 * and both together are fewest at the square root. */
static inline int64_t ts_ldl_segment(int64_t n, int64_t width, bool solves)
{
    const int64_t cached = ts_max(128, 4 * width);
    const int64_t root = solves ? (int64_t)sqrt((double)(n * width)) : 0;
    return ts_round_up(ts_min(ts_max(cached, root), n), TS_LDL_GRAIN);
}

/* For a callback, a panel's workspace also holds `copied` rows. */
int64_t ts_most_panels(int64_t n, int64_t height, int64_t copied);

struct ts_panels {
    int64_t n, count, height, copied;
};

/* How many of them to have in flight, up to `most`. */
int64_t ts_panels_at_once(const struct ts_panels *panels, int64_t most);

#endif
