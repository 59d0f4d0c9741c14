#include "select/bisection.h"

#include <math.h>

int64_t ts_bisection_batch(const struct ts_direct *direct, int64_t cores)
{
    enum { SHARED_ORDER = 4000 }; /* from here, a further task is worth its own first steps */
    const int64_t least = ts_ceil_div(direct->count, TS_SHIFTS);
    return ts_ceil_div(direct->count,
                       direct->t.n < SHARED_ORDER ? least : ts_round_up(least, cores));
}

/* Shifts lie on a grid, at the doubles |x| + floor: evenly spaced below the least scale of the
 * rows, and geometrically above it. */
static double shift_at(int64_t point, double floor)
{
    const double x = ts_ranked(ts_rank_of(floor) + (point < 0 ? -point : point)) - floor;
    return point < 0 ? -x : x;
}

static int64_t middle_of(struct ts_range interval)
{
    return interval.first + (interval.end - interval.first) / 2;
}

/* The middles of the intervals that are left, and with the spare shifts those of their halves, and
 * so on. A value takes the path of plain bisection through them, whatever its batch. Returns their
 * number. */
static int choose_points(const struct ts_range *intervals, int64_t count, int64_t *points)
{
    struct ts_range queue[3 * TS_SHIFTS];
    int listed = 0;
    int chosen = 0;
    for (int64_t j = 0; j < count; j++)
        if (j == 0 || intervals[j].first != intervals[j - 1].first)
            queue[listed++] = intervals[j];
    for (int k = 0; k < listed && chosen < TS_SHIFTS; k++)
        if (queue[k].end - queue[k].first > 1) {
            const int64_t middle = points[chosen++] = middle_of(queue[k]);
            queue[listed++] = (struct ts_range){queue[k].first, middle};
            queue[listed++] = (struct ts_range){middle, queue[k].end};
        }
    return chosen;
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
    int64_t points[TS_SHIFTS];
    for (int chosen = 0; (chosen = choose_points(intervals, count, points)) > 0;) {
        double x[TS_SHIFTS];
        int64_t below[TS_SHIFTS];
        for (int s = 0; s < TS_SHIFTS; s++)
            x[s] = shift_at(points[s % chosen], floor);
        direct->kernels->sturm(&direct->t, x, below);
        for (int64_t j = 0; j < count; j++)
            for (int s = 0; s < chosen; s++)
                if (points[s] == middle_of(intervals[j]) && points[s] > intervals[j].first)
                    *(below[s] > direct->first + batch.first + j ? &intervals[j].end
                                                                 : &intervals[j].first) = points[s];
    }
    for (int64_t j = 0; j < count; j++)
        direct->values[batch.first + j] = shift_at(intervals[j].first, floor);
    return TRISTAR_OK;
}
