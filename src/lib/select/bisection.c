#include "select/bisection.h"

#include <math.h>

int64_t ts_bisection_batch(const struct ts_direct *direct)
{
    enum { SHARED_ORDER = 4000 }; /* from here, a second task is worth its own first steps */
    const int64_t batches =
        ts_max(ts_ceil_div(direct->count, TS_SHIFTS), direct->t.n < SHARED_ORDER ? 1 : 2);
    return ts_ceil_div(direct->count, batches);
}

/* Shifts lie on a grid, at the doubles |x| + floor: evenly spaced below the least scale of the
 * rows, and geometrically above it. */
static double shift_at(int64_t point, double floor)
{
    const double x = ts_ranked(ts_rank_of(floor) + (point < 0 ? -point : point)) - floor;
    return point < 0 ? -x : x;
}

/* Deals the shifts out evenly to the intervals that are left. Returns false if none is. */
static bool choose_points(const struct ts_range *intervals, int64_t count, int64_t *points)
{
    const struct ts_range *open[TS_SHIFTS];
    int64_t left = 0;
    for (int64_t j = 0; j < count; j++)
        if (intervals[j].end - intervals[j].first > 1 &&
            (j == 0 || intervals[j].first != intervals[j - 1].first))
            open[left++] = &intervals[j];
    for (int64_t k = 0; k < left; k++) {
        const int64_t share = (k + 1) * TS_SHIFTS / left - k * TS_SHIFTS / left;
        const double width = (double)(open[k]->end - open[k]->first) / (double)(share + 1);
        for (int64_t s = 1; s <= share; s++)
            *points++ = open[k]->first + ts_max((int64_t)(width * (double)s), 1);
    }
    return left > 0;
}

tristar_status ts_bisect(void *state, struct ts_range batch)
{
    static const double beyond = 6; /* Gershgorin's bound for entries below 2 */
    const struct ts_direct *direct = state;
    const int64_t count = batch.end - batch.first;
    const double floor = ldexp(0.5, ilogb(direct->least_scale));
    const int64_t reach = ts_rank_of(beyond + 1) - ts_rank_of(floor);
    struct ts_range intervals[TS_SHIFTS];
    for (int64_t j = 0; j < count; j++)
        intervals[j] = (struct ts_range){-reach, reach};
    for (int64_t points[TS_SHIFTS]; choose_points(intervals, count, points);) {
        double x[TS_SHIFTS];
        int64_t below[TS_SHIFTS];
        for (int s = 0; s < TS_SHIFTS; s++)
            x[s] = shift_at(points[s], floor);
        direct->kernels->sturm(&direct->t, x, below);
        for (int64_t j = 0; j < count; j++)
            for (int s = 0; s < TS_SHIFTS && points[s] < intervals[j].end; s++)
                if (points[s] > intervals[j].first)
                    *(below[s] > direct->first + batch.first + j ? &intervals[j].end
                                                                 : &intervals[j].first) = points[s];
    }
    for (int64_t j = 0; j < count; j++)
        direct->values[batch.first + j] = shift_at(intervals[j].first, floor);
    return TRISTAR_OK;
}

/* Rounding may make counts fall as the shift rises. */
void ts_bisection_finish(const struct ts_direct *direct)
{
    for (int64_t j = 1; j < direct->count; j++)
        direct->values[j] = ts_larger(direct->values[j], direct->values[j - 1]);
}
