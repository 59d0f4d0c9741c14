#include "dc/route.h"

#include "base/error.h"
#include "dc/store.h"
#include "dc/transfer.h"
#include "hss/product.h"
#include "hss/rotate.h"

#include <math.h>

/* The forecast only decides which light steps share a task. */
static const double flops_per_second = 8e10;
static const double seconds_per_entry = 3e-10;

static void add_step(struct ts_route *route, enum ts_step_kind kind, int64_t node, int64_t level,
                     double flops_per_row)
{
    const double rows = (double)route->strip.height;
    if (route->steps)
        route->steps[route->step_count] =
            (struct ts_step){kind, (int)level, node, rows * flops_per_row / flops_per_second};
    route->step_count++;
}

static void add_sweeps(struct ts_route *route, int64_t node, const struct ts_hss *form)
{
    const double count = (double)form->generators.poles.count;
    for (int64_t level = form->levels; level >= 1; level--)
        add_step(route, TS_STEP_UPSWEEP, node, level, 1000 * (double)ts_hss_first_node(level));
    for (int64_t level = 0; level < form->levels; level++)
        add_step(route, TS_STEP_DOWNSWEEP, node, level, 4000 * (double)ts_hss_first_node(level));
    add_step(route, TS_STEP_DOWNSWEEP, node, form->levels, 90 * count);
}

static void add_subtree(struct ts_route *route, int64_t index)
{
    const struct ts_expansion *x = route->expansion;
    const struct ts_node *node = &x->factorization->nodes[index];
    if (!ts_expansion_side(x, node, route->strip.range))
        return;
    if (ts_node_fits(node, x->dense_size)) {
        add_step(route, TS_STEP_SUBTREE, index, 0, 1.5 * pow((double)ts_node_size(node), 2));
        return;
    }
    if (node->left >= 0) {
        add_subtree(route, node->left);
        add_subtree(route, node->right);
    }
    if (x->forms[index])
        add_sweeps(route, index, x->forms[index]);
    else if (node->record.count > 0)
        add_step(route, TS_STEP_DENSE, index, 0, pow((double)node->record.count, 2));
}

static void list_steps(struct ts_route *route)
{
    const tristar_factorization *f = route->expansion->factorization;
    const double copy = (double)f->n * seconds_per_entry * flops_per_second;
    route->step_count = route->done = 0;
    add_step(route, TS_STEP_GATHER, -1, 0, route->expansion->update ? copy : 0);
    add_subtree(route, f->node_count - 1);
    add_step(route, TS_STEP_STORE, -1, 0, copy);
}

void ts_route_plan(struct ts_route *route, int64_t panel)
{
    struct ts_strip *strip = &route->strip;
    ts_expansion_strip(route->expansion, panel, strip);
    route->slice.end = strip->range.first;
    route->filled_rows += strip->range.end - strip->range.first - strip->height;
    list_steps(route);
}

tristar_status ts_route_create(struct ts_route *route, const struct ts_expansion *x, int home)
{
    const int64_t n = x->factorization->n;
    const int64_t height = ts_min(x->panel_height, x->count);
    *route = (struct ts_route){.expansion = x, .strip.range = {0, x->count}};
    list_steps(route);
    const int64_t bytes = route->step_count * (int64_t)sizeof *route->steps +
                          height * (int64_t)sizeof *route->strip.expanded;
    if (!ts_block_acquire(&route->step_storage, bytes, 1, home) ||
        (x->consume && !ts_block_acquire(&route->buffer, height * n, sizeof(double), home)))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = route->step_storage.start;
    route->steps = ts_carve(&cursor, route->step_count, sizeof *route->steps);
    route->strip.expanded = ts_carve(&cursor, height, sizeof *route->strip.expanded);
    route->step_count = 0;
    return ts_panel_create(&route->panel, x->kernels, n, height, home);
}

void ts_route_free(struct ts_route *route)
{
    ts_panel_free(&route->panel);
    ts_block_release(&route->step_storage);
    ts_block_release(&route->buffer);
}

/* The last merge writes a column-major result itself, unless there are gaps to fill. */
static const struct ts_outlet *outlet_of(const struct ts_route *route, const struct ts_node *node,
                                         struct ts_outlet *storage)
{
    const struct ts_expansion *x = route->expansion;
    if (!node->whole || x->consume || x->matrix.row_major || ts_strip_has_gaps(&route->strip))
        return NULL;
    *storage = ts_outlet_for(x, route->strip.range);
    return storage;
}

/* Rotates, and finds out whether any of the merge's columns is nonzero. */
static tristar_status enter_merge(struct ts_route *route, const struct ts_node *node, int64_t slots)
{
    const struct ts_record *record = &node->record;
    struct ts_outlet outlet;
    /* Each rotation and each root may need a column while all inputs are still held. */
    TS_TRY(ts_panel_reserve(&route->panel, ts_node_size(node) + slots));
    ts_rotate_columns(record->rotations, record->rotation_count, &route->panel,
                      outlet_of(route, node, &outlet));
    route->panel.live = ts_strip_rows_of(route->expansion, &route->strip, node);
    route->merging = false;
    for (int64_t i = 0; i < record->count && !route->merging; i++)
        route->merging = route->panel.column[record->column[i]] != NULL;
    return TRISTAR_OK;
}

static tristar_status merge_densely(struct ts_route *route, const struct ts_node *node)
{
    TS_TRY(enter_merge(route, node, 0));
    if (route->merging) {
        struct ts_outlet outlet;
        const struct ts_generators generators = ts_record_generators(&node->record);
        ts_dense_product(&generators, &route->panel, outlet_of(route, node, &outlet));
    }
    return TRISTAR_OK;
}

static tristar_status climb(struct ts_route *route, int64_t index)
{
    const struct ts_expansion *x = route->expansion;
    const struct ts_node *node = &x->factorization->nodes[index];
    if (!ts_expansion_side(x, node, route->strip.range))
        return TRISTAR_OK;
    if (node->kind == TS_NODE_LEAF) {
        TS_TRY(ts_panel_reserve(&route->panel, TS_LEAF_ORDER));
        ts_transfer_leaf(x, &route->strip, node, &route->panel);
        return TRISTAR_OK;
    }
    if (node->left >= 0) {
        TS_TRY(climb(route, node->left));
        TS_TRY(climb(route, node->right));
    }
    return merge_densely(route, node);
}

/* Consecutive levels of one sweep run together, depth first. */
static tristar_status sweep(struct ts_route *route, const struct ts_step *from,
                            const struct ts_step *to)
{
    const struct ts_expansion *x = route->expansion;
    const struct ts_node *node = &x->factorization->nodes[from->node];
    const struct ts_hss *form = x->forms[from->node];
    const enum ts_side own = ts_expansion_side(x, node, route->strip.range);
    const enum ts_side side = form->sides & 1U << own ? own : TS_BOTH;
    struct ts_outlet outlet;
    if (from->kind == TS_STEP_UPSWEEP && from->level == form->levels)
        TS_TRY(enter_merge(route, node, form->slots));
    if (route->merging && from->kind == TS_STEP_UPSWEEP)
        ts_hss_upsweep(form, side, from->level, to->level, &route->panel);
    else if (route->merging)
        ts_hss_downsweep(form, side, from->level, to->level, &route->panel,
                         outlet_of(route, node, &outlet));
    return TRISTAR_OK;
}

static void store_slice(struct ts_route *route)
{
    const struct ts_expansion *x = route->expansion;
    const int64_t first = route->slice.end;
    const int64_t end = route->strip.range.end;
    route->slice =
        (struct ts_range){first, x->consume ? ts_min(first + x->panel_height, end) : end};
    ts_store_panel(x, &route->strip, route->slice, &route->panel, route->buffer.start);
}

static tristar_status take(struct ts_route *route, const struct ts_step *from,
                           const struct ts_step *to)
{
    const struct ts_expansion *x = route->expansion;
    switch (from->kind) {
    case TS_STEP_GATHER:
        ts_transfer_in(x, &route->strip, &route->panel);
        return TRISTAR_OK;
    case TS_STEP_SUBTREE:
        return climb(route, from->node);
    case TS_STEP_DENSE:
        return merge_densely(route, &x->factorization->nodes[from->node]);
    case TS_STEP_STORE:
        store_slice(route);
        return TRISTAR_OK;
    default:
        return sweep(route, from, to);
    }
}

tristar_status ts_route_advance(struct ts_route *route, int64_t left)
{
    const int64_t end = route->step_count - left;
    if (route->done >= end)
        return TRISTAR_OK;
    while (route->done < end) {
        const struct ts_step *from = &route->steps[route->done];
        const struct ts_step *to = from;
        while (++route->done < end && to[1].kind == from->kind && to[1].node == from->node)
            to++;
        TS_TRY(take(route, from, to));
    }
    route->panel.kernels->fence();
    return TRISTAR_OK;
}

bool ts_route_next_slice(struct ts_route *route)
{
    if (route->slice.end == route->strip.range.end)
        route->step_count = 0;
    else
        route->done--;
    return route->step_count > 0;
}
