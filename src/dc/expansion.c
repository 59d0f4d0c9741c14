#include "dc/expansion.h"

/* A subtree with at most this many panels' worth of rows is cut evenly. Above that no panel
 * crosses a tear, and each needs only one child's half of the merge. */
enum { PANELS_PER_DOMAIN = 8 };

int64_t ts_expansion_locate(const struct ts_expansion *x, int64_t row)
{
    return x->rows ? ts_lower_bound(x->rows, x->count, row) : ts_min(row, x->count);
}

/* At multiples of TS_ROW_GROUP, so that panels share no cache line of an aligned result. */
static void cut_evenly(struct ts_expansion *x, int64_t first, int64_t end)
{
    const int64_t lowest = first / TS_ROW_GROUP;
    const int64_t groups = first < end ? ts_ceil_div(end, TS_ROW_GROUP) - lowest : 0;
    const int64_t panels = ts_ceil_div(groups, x->panel_height / TS_ROW_GROUP);
    for (int64_t p = 0; p < panels; p++, x->panel_count++)
        if (x->bounds)
            x->bounds[x->panel_count] =
                ts_max(first, (lowest + p * groups / panels) * TS_ROW_GROUP);
}

static void cut(struct ts_expansion *x, const struct ts_node *node)
{
    const int64_t first = x->update ? 0 : ts_expansion_locate(x, node->first);
    const int64_t end = x->update ? x->count : ts_expansion_locate(x, node->end);
    if (x->update || node->left < 0 || end - first <= PANELS_PER_DOMAIN * x->panel_height) {
        cut_evenly(x, first, end);
    } else {
        cut(x, &x->factorization->nodes[node->left]);
        cut(x, &x->factorization->nodes[node->right]);
    }
}

tristar_status ts_expansion_partition(struct ts_expansion *x)
{
    const struct ts_node *top = &x->factorization->nodes[x->factorization->node_count - 1];
    cut(x, top);
    x->bounds = ts_alloc(x->panel_count + 1, sizeof *x->bounds);
    if (!x->bounds)
        return TRISTAR_ERROR_MEMORY;
    x->panel_count = 0;
    cut(x, top);
    x->bounds[x->panel_count] = x->count;
    return TRISTAR_OK;
}

unsigned ts_expansion_side(const struct ts_expansion *x, const struct ts_node *node,
                           struct ts_range range)
{
    if (x->update)
        return TS_BOTH;
    const int64_t first = ts_max(range.first, ts_expansion_locate(x, node->first));
    const int64_t middle = ts_expansion_locate(x, node->middle);
    const int64_t end = ts_min(range.end, ts_expansion_locate(x, node->end));
    if (first >= end)
        return 0;
    return (first < middle ? TS_FIRST : 0) | (end > middle ? TS_SECOND : 0);
}

unsigned ts_expansion_sides(const struct ts_expansion *x, const struct ts_node *node)
{
    if (x->update)
        return 1U << TS_BOTH;
    const int64_t first = ts_expansion_locate(x, node->first);
    const int64_t end = ts_expansion_locate(x, node->end);
    unsigned sides = 0;
    for (int64_t p = ts_lower_bound(x->bounds, x->panel_count, first + 1) - 1;
         first < end && x->bounds[p] < end; p++)
        sides |=
            1U << ts_expansion_side(x, node, (struct ts_range){x->bounds[p], x->bounds[p + 1]});
    return sides;
}
