#include "hss/proxy.h"

#include <math.h>

static double run_square(const struct ts_hss_family *family, int64_t first, int64_t length)
{
    const double *weight = family->points.weight;
    return length == 1 ? weight[first] * weight[first]
                       : family->block_squares[first + length / 2 - 1];
}

tristar_status ts_proxy_prepare(struct ts_hss_family *family, struct ts_arena *arena)
{
    const int64_t count = family->points.count;
    family->block_squares = ts_arena_alloc(arena, count, sizeof(double));
    if (!family->block_squares)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t half = 1; 2 * half <= count; half *= 2)
        for (int64_t first = 0; first + 2 * half <= count; first += 2 * half)
            family->block_squares[first + half - 1] =
                run_square(family, first, half) + run_square(family, first + half, half);
    return TRISTAR_OK;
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
    const int64_t end = step > 0 ? points->count : 0;
    for (int64_t length = 1; edge != end; edge += step * length) {
        const int64_t near = step > 0 ? edge : edge - 1;
        const double limit = spread * fabs(difference(points, near, &block->candidates, outermost));
        length = ts_min(4 * length, edge & -edge);
        while (length > step * (end - edge) ||
               fabs(difference(points, near + step * (length - 1), points, near)) > limit)
            length /= 2;
        const int64_t j = proxies->count++;
        if (j < proxies->room) {
            proxies->base[j] = points->base[near];
            proxies->offset[j] = ts_offset(points, near);
            proxies->span[j] = difference(points, near + step * (length - 1), points, near);
            proxies->weight[j] = sqrt(run_square(family, step > 0 ? edge : edge - length, length));
        }
    }
}

void ts_proxy_collect(const struct ts_compression *block, double spread, struct ts_proxies *proxies)
{
    proxies->count = 0;
    walk(block, spread, block->range.end, 1, proxies);
    walk(block, spread, block->range.first, -1, proxies);
}
