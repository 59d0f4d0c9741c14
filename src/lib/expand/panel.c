#include "expand/panel.h"

#include "base/error.h"
#include "expand/flat.h"
#include "expand/gather.h"
#include "expand/rotate.h"
#include "expand/store.h"
#include "expand/sweep.h"
#include "plan/costs.h"

#include <math.h>

static void add_step(struct ts_panel *panel, enum ts_step_kind kind, int64_t node, int64_t level,
                     double flops_per_row)
{
    const double rows = (double)panel->rows.height;
    if (panel->steps)
        panel->steps[panel->step_count] =
            (struct ts_step){kind, (int)level, node, rows * flops_per_row / ts_costs.step_rate};
    panel->step_count++;
}

static void add_sweeps(struct ts_panel *panel, int64_t node, const struct ts_hss *form)
{
    const double count = (double)form->generators.poles.count;
    for (int64_t level = form->levels; level >= 1; level--)
        add_step(panel, TS_STEP_UPSWEEP, node, level, 1000 * (double)ts_hss_first_node(level));
    for (int64_t level = 0; level < form->levels; level++)
        add_step(panel, TS_STEP_DOWNSWEEP, node, level, 4000 * (double)ts_hss_first_node(level));
    add_step(panel, TS_STEP_DOWNSWEEP, node, form->levels, 90 * count);
}

static void add_subtree(struct ts_panel *panel, int64_t index)
{
    const struct ts_expansion *x = panel->expansion;
    const struct ts_node *node = &x->factorization->nodes[index];
    if (!ts_expansion_side(x, node, panel->rows.range))
        return;
    if (ts_node_fits(node, x->dense_size)) {
        add_step(panel, TS_STEP_SUBTREE, index, 0,
                 1.5 * x->factorization->chain * pow((double)ts_node_size(node), 2));
        return;
    }
    const int64_t start = ts_chain_start(x->factorization, index);
    node = &x->factorization->nodes[start];
    if (node->left >= 0) {
        add_subtree(panel, node->left);
        add_subtree(panel, node->right);
    } else if (node->kind != TS_NODE_LEAF) {
        add_step(panel, TS_STEP_LOAD, start, 0, 0);
    }
    for (int64_t i = start; i <= index; i++, node++)
        if (node->kind == TS_NODE_LEAF)
            add_step(panel, TS_STEP_SUBTREE, i, 0, 0);
        else if (x->forms[i])
            add_sweeps(panel, i, x->forms[i]);
        else if (node->record.count > 0)
            add_step(panel, TS_STEP_DENSE, i, 0, pow((double)node->record.count, 2));
}

static void list_steps(struct ts_panel *panel)
{
    const tristar_factorization *f = panel->expansion->factorization;
    const double copy = (double)f->n * ts_costs.store * ts_costs.step_rate;
    panel->step_count = panel->done = 0;
    add_step(panel, TS_STEP_GATHER, -1, 0, 0);
    add_subtree(panel, f->node_count - 1);
    add_step(panel, TS_STEP_STORE, -1, 0, copy);
}

void ts_panel_plan(struct ts_panel *panel, int64_t number)
{
    struct ts_panel_rows *rows = &panel->rows;
    ts_expansion_rows(panel->expansion, number, rows);
    panel->stored.end = rows->range.first;
    panel->filled_rows += rows->range.end - rows->range.first - rows->height;
    list_steps(panel);
}

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_expansion *x, int home)
{
    const int64_t n = x->factorization->n;
    const int64_t height = ts_min(x->panel_height, x->target.count);
    *panel = (struct ts_panel){.expansion = x, .rows.range = {0, x->target.count}};
    list_steps(panel);
    const int64_t bytes = panel->step_count * (int64_t)sizeof *panel->steps +
                          height * (int64_t)sizeof *panel->rows.expanded;
    if (!ts_block_acquire(&panel->step_storage, bytes, 1, home) ||
        (x->target.consume && !ts_block_acquire(&panel->buffer, height * n, sizeof(double), home)))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = panel->step_storage.start;
    panel->steps = ts_carve(&cursor, panel->step_count, sizeof *panel->steps);
    panel->rows.expanded = ts_carve(&cursor, height, sizeof *panel->rows.expanded);
    panel->step_count = 0;
    return ts_columns_create(&panel->table, x->kernels, (struct ts_range){0, n}, height, home);
}

void ts_panel_free(struct ts_panel *panel)
{
    ts_columns_free(&panel->table);
    ts_block_release(&panel->step_storage);
    ts_block_release(&panel->buffer);
}

/* The last merge writes a column-major result itself, unless there are rows to fill or to add. In
 * Z Q, no column may be written before all are loaded. */
static const struct ts_output *output_of(const struct ts_panel *panel, const struct ts_node *node,
                                         struct ts_output *storage)
{
    const struct ts_expansion *x = panel->expansion;
    const bool last = x->target.accumulates
                          ? node == x->factorization->nodes + x->factorization->node_count - 1
                          : node->whole;
    if (!last || x->target.consume || x->target.matrix.row_major || !ts_wants_all_columns(x) ||
        ts_rows_are_filled(&panel->rows) || ts_gather_has_row(&panel->rows, node))
        return NULL;
    *storage = ts_output_for(x, panel->rows.range);
    return storage;
}

/* Rotates, and finds out whether any of the merge's columns is nonzero. */
static tristar_status enter_merge(struct ts_panel *panel, const struct ts_node *node, int64_t slots)
{
    const struct ts_record *record = &node->record;
    struct ts_output output;
    /* Each rotation and each root may need a column while all inputs are still held. */
    TS_TRY(ts_columns_reserve(&panel->table, ts_node_size(node) + slots));
    ts_rotate_columns(record->rotations, record->rotation_count, &panel->table,
                      output_of(panel, node, &output));
    panel->table.live = ts_rows_from(panel->expansion, &panel->rows, node);
    panel->merging = false;
    for (int64_t i = 0; i < record->count && !panel->merging; i++)
        panel->merging = panel->table.column[record->column[i]] != NULL;
    return TRISTAR_OK;
}

static tristar_status merge_densely(struct ts_panel *panel, const struct ts_node *node)
{
    TS_TRY(enter_merge(panel, node, 0));
    if (panel->merging) {
        struct ts_output output;
        const struct ts_generators generators = ts_record_generators(&node->record);
        ts_dense_product(&generators, &panel->table, output_of(panel, node, &output));
    }
    ts_gather_row(&panel->rows, node, &panel->table);
    return TRISTAR_OK;
}

static tristar_status climb(struct ts_panel *panel, int64_t index)
{
    const struct ts_expansion *x = panel->expansion;
    const struct ts_node *top = &x->factorization->nodes[index];
    if (!ts_expansion_side(x, top, panel->rows.range))
        return TRISTAR_OK;
    if (x->flat && x->flat[index]) {
        const struct ts_matrix rows = {ts_matrix_at(&x->target.matrix, panel->rows.range.first, 0),
                                       x->target.matrix.ld, false};
        return ts_flat_product(x->flat[index], top, x->target.matrix.row_major ? NULL : &rows,
                               &panel->table);
    }
    const struct ts_node *node = &x->factorization->nodes[ts_chain_start(x->factorization, index)];
    if (node->kind == TS_NODE_LEAF) {
        TS_TRY(ts_columns_reserve(&panel->table, TS_LEAF_ORDER));
        ts_gather_leaf(x, &panel->rows, node++, &panel->table);
    } else if (node->left >= 0) {
        TS_TRY(climb(panel, node->left));
        TS_TRY(climb(panel, node->right));
    }
    for (; node <= top; node++)
        TS_TRY(merge_densely(panel, node));
    return TRISTAR_OK;
}

/* Consecutive levels of one sweep run together, depth first. */
static tristar_status sweep(struct ts_panel *panel, const struct ts_step *from,
                            const struct ts_step *to)
{
    const struct ts_expansion *x = panel->expansion;
    const struct ts_node *node = &x->factorization->nodes[from->node];
    const struct ts_hss *form = x->forms[from->node];
    const enum ts_side own = ts_expansion_side(x, node, panel->rows.range);
    const enum ts_side side = form->sides & 1U << own ? own : TS_BOTH;
    struct ts_output output;
    if (from->kind == TS_STEP_UPSWEEP && from->level == form->levels)
        TS_TRY(enter_merge(panel, node, form->slots));
    if (panel->merging && from->kind == TS_STEP_UPSWEEP)
        ts_hss_upsweep(form, side, from->level, to->level, &panel->table);
    else if (panel->merging)
        ts_hss_downsweep(form, side, from->level, to->level, &panel->table,
                         output_of(panel, node, &output));
    if (from->kind == TS_STEP_DOWNSWEEP && to->level == form->levels)
        ts_gather_row(&panel->rows, node, &panel->table);
    return TRISTAR_OK;
}

static void store_next(struct ts_panel *panel)
{
    const struct ts_expansion *x = panel->expansion;
    const int64_t first = panel->stored.end;
    const int64_t end = panel->rows.range.end;
    panel->stored =
        (struct ts_range){first, x->target.consume ? ts_min(first + x->panel_height, end) : end};
    ts_store_panel(x, &panel->rows, panel->stored, &panel->table, panel->buffer.start);
}

static tristar_status take(struct ts_panel *panel, const struct ts_step *from,
                           const struct ts_step *to)
{
    const struct ts_expansion *x = panel->expansion;
    switch (from->kind) {
    case TS_STEP_GATHER:
        ts_columns_reset(&panel->table, panel->rows.height);
        return TRISTAR_OK;
    case TS_STEP_SUBTREE:
        TS_TRY(ts_gather_z(x, &panel->rows, &x->factorization->nodes[from->node], &panel->table));
        return climb(panel, from->node);
    case TS_STEP_LOAD:
        return ts_gather_z(x, &panel->rows, &x->factorization->nodes[from->node], &panel->table);
    case TS_STEP_DENSE:
        return merge_densely(panel, &x->factorization->nodes[from->node]);
    case TS_STEP_STORE:
        store_next(panel);
        return TRISTAR_OK;
    default:
        return sweep(panel, from, to);
    }
}

tristar_status ts_panel_advance(struct ts_panel *panel, int64_t left)
{
    const int64_t end = panel->step_count - left;
    if (panel->done >= end)
        return TRISTAR_OK;
    while (panel->done < end) {
        const struct ts_step *from = &panel->steps[panel->done];
        const struct ts_step *to = from;
        while (++panel->done < end && to[1].kind == from->kind && to[1].node == from->node)
            to++;
        TS_TRY(take(panel, from, to));
    }
    panel->table.kernels->fence();
    return TRISTAR_OK;
}

bool ts_panel_has_more(struct ts_panel *panel)
{
    if (panel->stored.end == panel->rows.range.end)
        panel->step_count = 0;
    else
        panel->done--;
    return panel->step_count > 0;
}

static tristar_status flatten(const struct ts_expansion *x, int64_t index, struct ts_arena *arena)
{
    const struct ts_node *top = &x->factorization->nodes[index];
    /* No merge stores a row-major result by itself. */
    const struct ts_expansion own = {.target = {.count = top->end, .matrix.row_major = true},
                                     .factorization = x->factorization};
    struct ts_panel panel = {.expansion = &own,
                             .rows = {{top->first, top->end}, ts_node_size(top), NULL}};
    tristar_status status = ts_columns_create(&panel.table, x->kernels, panel.rows.range,
                                              panel.rows.height, arena->home);
    if (status == TRISTAR_OK) {
        ts_columns_reset(&panel.table, panel.rows.height);
        status = climb(&panel, index);
    }
    if (status == TRISTAR_OK && !(x->flat[index] = ts_flat_create(&panel.table, top, arena)))
        status = TRISTAR_ERROR_MEMORY;
    ts_panel_free(&panel);
    return status;
}

tristar_status ts_flatten(const struct ts_expansion *x, int64_t index, struct ts_arena *arena)
{
    if (ts_flat_pays(x->factorization, index, x->target.count))
        return flatten(x, index, arena);
    const struct ts_node *node = &x->factorization->nodes[ts_chain_start(x->factorization, index)];
    if (node->left < 0)
        return TRISTAR_OK;
    TS_TRY(ts_flatten(x, node->left, arena));
    return ts_flatten(x, node->right, arena);
}
