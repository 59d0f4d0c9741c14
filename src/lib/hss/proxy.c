#include "hss/proxy.h"

#include <math.h>

/* The square of a small root's weight would underflow. */
static const double magnification = 0x1p400;

static struct ts_run run_at(const struct ts_hss_family *family, int64_t first, int64_t length)
{
    const double weight = family->points.weight[first] * magnification;
    const double square = weight * weight;
    return length == 1 ? (struct ts_run){square, square} : family->runs[first + length / 2 - 1];
}

tristar_status ts_proxy_prepare(struct ts_hss_family *family, struct ts_arena *arena)
{
    const int64_t count = family->points.count;
    family->runs = ts_arena_alloc(arena, count, sizeof *family->runs);
    if (!family->runs)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t half = 1; 2 * half <= count; half *= 2)
        for (int64_t first = 0; first + 2 * half <= count; first += 2 * half) {
            const struct ts_run a = run_at(family, first, half);
            const struct ts_run b = run_at(family, first + half, half);
            family->runs[first + half - 1] =
                (struct ts_run){a.sum + b.sum, ts_larger(a.largest, b.largest)};
        }
    return TRISTAR_OK;
}

/* An error in entry (i, j) adds to the residual of root j in proportion to its distance from pole
 * i, and all K poles may err alike. So a root counts at least this many times its weight, for each
 * unit of distance: its residual is then within twice the tolerance, times the scale of the two. */
static double emphasis(const struct ts_compression *block, double root)
{
    enum { SLACK = 8 };
    if (!block->of_poles)
        return 0;
    const struct ts_points *roots = &block->form->roots.points;
    const struct ts_points *poles = &block->candidates;
    const int64_t last = roots->count - 1;
    const double norm =
        ts_larger(1, ts_larger(-roots->base[0], roots->base[last] + roots->offset[last]));
    const double scale = ts_larger(ts_larger(block->form->least_scale, fabs(root)),
                                   ts_larger(-poles->base[0], poles->base[poles->count - 1]));
    return sqrt((double)roots->count) / (2 * ts_smaller(norm, SLACK * scale));
}

static double difference(const struct ts_points *a, int64_t i, const struct ts_points *b, int64_t j)
{
    return (a->base[i] - b->base[j]) + (ts_offset(a, i) - ts_offset(b, j));
}

/* Walks from the boundary `edge` to the end of the spectrum; `step` is 1 or -1. */
static void walk(const struct ts_compression *block, double spread, int64_t edge, int64_t step,
                 struct ts_proxies *proxies)
{
    const struct ts_hss_family *family = ts_other_family(block);
    const struct ts_points *points = &family->points;
    const int64_t outermost = step > 0 ? block->candidates.count - 1 : 0;
    const int64_t farthest = block->candidates.count - 1 - outermost;
    const int64_t end = step > 0 ? points->count : 0;
    for (int64_t length = 1; edge != end; edge += step * length) {
        const int64_t near = step > 0 ? edge : edge - 1;
        const double limit = spread * fabs(difference(points, near, &block->candidates, outermost));
        const double factor = emphasis(block, points->base[near] + ts_offset(points, near)) *
                              fabs(difference(points, near, &block->candidates, farthest));
        length = ts_min(4 * length, edge & -edge);
        while (length > step * (end - edge) ||
               fabs(difference(points, near + step * (length - 1), points, near)) > limit)
            length /= 2;
        const int64_t j = proxies->count++;
        if (j < proxies->room) {
            proxies->base[j] = points->base[near];
            proxies->offset[j] = ts_offset(points, near);
            proxies->span[j] = difference(points, near + step * (length - 1), points, near);
            const struct ts_run run = run_at(family, step > 0 ? edge : edge - length, length);
            proxies->weight[j] =
                sqrt(ts_larger(run.sum, run.largest * factor * factor)) / magnification;
        }
    }
}

void ts_proxy_collect(const struct ts_compression *block, double spread, struct ts_proxies *proxies)
{
    proxies->count = 0;
    walk(block, spread, block->range.end, 1, proxies);
    walk(block, spread, block->range.first, -1, proxies);
}
