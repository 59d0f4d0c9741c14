#include "plan/workspaces.h"

#include <math.h>

static int64_t most_workspaces(int64_t n, int64_t doubles_per_row)
{
    const double room = fmax(256e6 / sizeof(double) / (double)n, (double)n / 2);
    return (int64_t)fmax(1, room / (double)doubles_per_row);
}

int64_t ts_most_multivectors(int64_t n, int64_t height)
{
    return most_workspaces(n, TS_MULTIVECTOR_COPIES * height);
}

/* Of its pool, a panel touches about 2.1 n columns: those of the top merge, and of its upsweep. Its
 * lists take 8 n pointers. */
int64_t ts_most_panels(int64_t n, int64_t height, int64_t copied)
{
    return most_workspaces(n, ts_column_stride(height) * 21 / 10 + 8 + copied);
}

/* A few cores can share a panel, but not all, so a few rounds of panels are made equally full. */
int64_t ts_panels_at_once(const struct ts_panels *p, int64_t most)
{
    enum { FEW_ROUNDS = 3 };
    most = ts_min(most, ts_most_panels(p->n, p->height, p->copied));
    const int64_t rounds = ts_ceil_div(p->count, most);
    return rounds > FEW_ROUNDS ? most : ts_ceil_div(p->count, rounds);
}
