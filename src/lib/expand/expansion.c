#include "expand/expansion.h"

#include "plan/limits.h"

#include <stdlib.h>

/* A subtree with at most this many panels' worth of rows is cut evenly. Above that no panel
 * crosses a tear, and each needs only one child's half of the merge. */
enum { PANELS_PER_DOMAIN = 8 };

/* Filling needs a merge with a root for every so many rows of the matrix. A root costs a row less
 * in a merge of fewer than FULL_ROOTS. */
enum { ROWS_PER_ROOT = 16, FULL_ROOTS = 512 };

int64_t ts_expansion_locate(const struct ts_expansion *x, int64_t row)
{
    return x->target.rows ? ts_lower_bound(x->target.rows, x->target.count, row)
                          : ts_min(row, x->target.count);
}

static void add_panel(struct ts_expansion *x, int64_t first)
{
    if (x->bounds)
        x->bounds[x->panel_count] = first;
    x->panel_count++;
}

/* At multiples of TS_ROW_GROUP, so that panels share no cache line of an aligned result. Those of Z
 * are whole slabs where they can be, so that their height changes no bit. */
static void cut_evenly(struct ts_expansion *x, struct ts_range rows)
{
    const int64_t parts = ts_row_parts(x);
    const bool slabs = x->target.accumulates && parts * x->panel_height % TS_SLAB == 0;
    const int64_t unit = (slabs ? TS_SLAB : TS_ROW_GROUP) / parts;
    const int64_t lowest = rows.first / unit;
    const int64_t groups = rows.first < rows.end ? ts_ceil_div(rows.end, unit) - lowest : 0;
    const int64_t panels = ts_ceil_div(groups, x->panel_height / unit);
    for (int64_t p = 0; p < panels; p++)
        add_panel(x, ts_max(rows.first, (lowest + p * groups / panels) * unit));
}

static bool fits_with_filling(const struct ts_expansion *x, struct ts_range rows)
{
    const int64_t span =
        ts_max(2 * x->panel_height, ts_ceil_div(x->factorization->n, TS_LEAST_PANELS));
    return rows.end - rows.first <= span && ts_filling_height(&x->filling, rows) <= x->panel_height;
}

/* A panel with filled rows is a whole subtree: crossing a tear would cost it more than it saves. */
static void cut(struct ts_expansion *x, int64_t index)
{
    const struct ts_node *node = &x->factorization->nodes[ts_chain_start(x->factorization, index)];
    const struct ts_range rows = {x->target.accumulates ? 0 : ts_expansion_locate(x, node->first),
                                  x->target.accumulates ? x->target.count
                                                        : ts_expansion_locate(x, node->end)};
    const bool filled = ts_filling_pays(&x->filling, rows);
    if (filled && fits_with_filling(x, rows)) {
        add_panel(x, rows.first);
    } else if (x->target.accumulates || node->left < 0 ||
               (!filled && rows.end - rows.first <= PANELS_PER_DOMAIN * x->panel_height)) {
        cut_evenly(x, rows);
    } else {
        cut(x, node->left);
        cut(x, node->right);
    }
}

static const struct ts_node *top_of(const struct ts_expansion *x)
{
    return &x->factorization->nodes[x->factorization->node_count - 1];
}

/* The worst that some of the rows meet on their way up to a node. */
struct path {
    int64_t roots; /* of a merge */
    double square; /* of the residuals, summed */
    double lost_entry;
};

static struct path path_to(const struct ts_expansion *x, const struct ts_node *node,
                           struct ts_range rows)
{
    const unsigned side = node->left < 0 ? 0 : ts_expansion_side(x, node, rows);
    const struct ts_node *nodes = x->factorization->nodes;
    const struct path none = {0};
    const struct path left = side & TS_FIRST ? path_to(x, &nodes[node->left], rows) : none;
    const struct path right = side & TS_SECOND ? path_to(x, &nodes[node->right], rows) : none;
    return (struct path){ts_max(node->record.count, ts_max(left.roots, right.roots)),
                         node->residual * node->residual + ts_larger(left.square, right.square),
                         ts_larger(node->lost_entry, ts_larger(left.lost_entry, right.lost_entry))};
}

/* Where nearly all columns deflate, rows are too cheap to be worth the error of filling. */
static bool uses_filling(const struct ts_expansion *x, struct ts_range rows)
{
    if (!ts_filling_pays(&x->filling, rows))
        return false;
    const struct path path = path_to(x, top_of(x), rows);
    return path.roots >= TS_FILLING_LEAST_ROOTS &&
           ROWS_PER_ROOT * path.roots * ts_min(path.roots, FULL_ROOTS) >=
               FULL_ROOTS * x->factorization->n &&
           path.square <= TS_FILLING_RESIDUAL * TS_FILLING_RESIDUAL &&
           path.lost_entry * ts_filling_gain(&x->filling, rows) <= TS_FILLING_LOSS;
}

static void refine(struct ts_expansion *x, const int64_t *coarse, int64_t count)
{
    for (int64_t p = 0; p < count; p++) {
        const struct ts_range rows = {coarse[p], coarse[p + 1]};
        if (rows.end - rows.first <= x->panel_height || uses_filling(x, rows))
            add_panel(x, rows.first);
        else
            cut_evenly(x, rows);
    }
}

/* Between a pass that counts the panels and the same pass again, which lists them. */
static tristar_status allocate_bounds(struct ts_expansion *x)
{
    x->bounds = ts_alloc(x->panel_count + 1, sizeof *x->bounds);
    if (!x->bounds)
        return TRISTAR_ERROR_MEMORY;
    x->bounds[x->panel_count] = x->target.count;
    x->panel_count = 0;
    return TRISTAR_OK;
}

tristar_status ts_expansion_partition(struct ts_expansion *x)
{
    cut(x, x->factorization->node_count - 1);
    const tristar_status status = allocate_bounds(x);
    if (status == TRISTAR_OK)
        cut(x, x->factorization->node_count - 1);
    return status;
}

static bool find_columns(struct ts_expansion *x)
{
    const tristar_factorization *f = x->factorization;
    x->order = f->order;
    x->position = f->position;
    if (ts_wants_all_columns(x))
        return true;
    x->order = x->own_order = ts_alloc(x->target.column_count + f->n, sizeof *x->order);
    if (!x->own_order)
        return false;
    int64_t *position = x->own_order + x->target.column_count;
    for (int64_t j = 0; j < x->target.column_count; j++) {
        x->own_order[j] =
            f->order[x->target.columns ? x->target.columns[j] : x->target.first_column + j];
        position[x->order[j]] = j;
    }
    x->position = position;
    return true;
}

void ts_expansion_free(struct ts_expansion *x)
{
    free(x->bounds);
    free(x->own_order);
}

static tristar_status cut_again(struct ts_expansion *x)
{
    int64_t *coarse = x->bounds;
    const int64_t count = x->panel_count;
    x->bounds = NULL;
    x->panel_count = 0;
    refine(x, coarse, count);
    const tristar_status status = allocate_bounds(x);
    if (status == TRISTAR_OK)
        refine(x, coarse, count);
    free(coarse);
    return status;
}

static int64_t height_of(const struct ts_expansion *x, int64_t panel)
{
    const struct ts_range rows = {x->bounds[panel], x->bounds[panel + 1]};
    return uses_filling(x, rows) ? ts_filling_height(&x->filling, rows) : rows.end - rows.first;
}

tristar_status ts_expansion_settle(struct ts_expansion *x)
{
    if (!find_columns(x))
        return TRISTAR_ERROR_MEMORY;
    const tristar_status status = x->filling.expanded ? cut_again(x) : TRISTAR_OK;
    for (int64_t p = 0; status == TRISTAR_OK && p < x->panel_count; p++)
        x->tallest = ts_max(x->tallest, height_of(x, p));
    return status;
}

void ts_expansion_rows(const struct ts_expansion *x, int64_t panel, struct ts_panel_rows *rows)
{
    rows->range = (struct ts_range){x->bounds[panel], x->bounds[panel + 1]};
    rows->height = height_of(x, panel);
    if (ts_rows_are_filled(rows))
        ts_filling_list(&x->filling, rows->range, rows->expanded);
}

struct ts_range ts_rows_from(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                             const struct ts_node *node)
{
    if (x->target.accumulates)
        return (struct ts_range){0, rows->height};
    return (struct ts_range){ts_rows_place(rows, ts_expansion_locate(x, node->first)),
                             ts_rows_place(rows, ts_expansion_locate(x, node->end))};
}

unsigned ts_expansion_side(const struct ts_expansion *x, const struct ts_node *node,
                           struct ts_range range)
{
    if (x->target.accumulates)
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
    if (x->target.accumulates)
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
