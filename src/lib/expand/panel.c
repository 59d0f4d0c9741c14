#include "expand/panel.h"

#include "base/error.h"
#include "expand/flat.h"
#include "expand/gather.h"
#include "expand/rotate.h"
#include "expand/store.h"
#include "expand/sweep.h"

bool ts_panel_next_rows(struct ts_panel *panel)
{
    const struct ts_expansion *x = panel->expansion;
    const int64_t first = panel->stored.end;
    const int64_t end = panel->rows.range.end;
    panel->stored =
        (struct ts_range){first, x->target.consume ? ts_min(first + x->panel_height, end) : end};
    return first < end;
}

void ts_panel_start(struct ts_panel *panel, int64_t number, const struct ts_cutting *cutting)
{
    struct ts_panel_rows *rows = &panel->rows;
    ts_expansion_rows(panel->expansion, number, rows);
    panel->stored.end = rows->range.first;
    ts_panel_next_rows(panel);
    panel->filled_rows += rows->range.end - rows->range.first - rows->height;
    ts_steps_list(&panel->steps, panel->expansion, rows, cutting);
    panel->slices = 1;
    for (const struct ts_step *step = panel->steps.at; step->kind != TS_STEP_STORE; step++)
        panel->slices = ts_max(panel->slices, step->slices);
    ts_columns_reset(&panel->table, ts_row_parts(panel->expansion) * rows->height);
}

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_expansion *x, int home)
{
    const int64_t n = x->factorization->n;
    const int64_t height = ts_min(x->panel_height, x->target.count);
    *panel = (struct ts_panel){.expansion = x, .rows.range = {0, x->target.count}};
    ts_steps_list(&panel->steps, x, &panel->rows, &(struct ts_cutting){0});
    const int64_t bytes = panel->steps.count * (int64_t)sizeof *panel->steps.at +
                          height * (int64_t)sizeof *panel->rows.expanded;
    if (!ts_block_acquire(&panel->step_storage, bytes, 1, home) ||
        (x->target.consume &&
         !ts_block_acquire(&panel->buffer, ts_row_parts(x) * height * n, sizeof(double), home)))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = panel->step_storage.start;
    panel->steps.at = ts_carve(&cursor, panel->steps.count, sizeof *panel->steps.at);
    panel->rows.expanded = ts_carve(&cursor, height, sizeof *panel->rows.expanded);
    return ts_columns_create(&panel->table, x->kernels, (struct ts_range){0, n},
                             ts_row_parts(x) * x->tallest, home);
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

/* Rotates, and finds out whether any of the merge's columns is nonzero. Each of them may come to
 * hold memory, and the product needs `more` while its inputs are still held. */
static tristar_status enter_merge(struct ts_panel *panel, const struct ts_node *node, int64_t more)
{
    const struct ts_record *record = &node->record;
    struct ts_output output;
    int64_t zeros = 0;
    for (int64_t j = node->first; j < node->end; j++)
        zeros += !panel->table.column[j];
    TS_TRY(ts_columns_reserve(&panel->table, zeros + more));
    ts_turn_columns(record->turns, record->turn_count, &panel->table);
    ts_rotate_columns(record->rotations, record->rotation_count, &panel->table,
                      output_of(panel, node, &output));
    const struct ts_range live = ts_rows_from(panel->expansion, &panel->rows, node);
    const int64_t parts = ts_row_parts(panel->expansion);
    panel->table.live = (struct ts_range){parts * live.first, parts * live.end};
    panel->merging = false;
    for (int64_t i = 0; i < record->count && !panel->merging; i++)
        panel->merging = panel->table.column[record->column[i]] != NULL;
    return TRISTAR_OK;
}

static tristar_status merge_densely(struct ts_panel *panel, const struct ts_node *node)
{
    TS_TRY(enter_merge(panel, node, node->record.count));
    if (panel->merging) {
        struct ts_output output;
        const struct ts_generators generators = ts_record_generators(&node->record);
        ts_dense_product(&generators, &panel->table, output_of(panel, node, &output));
    }
    ts_gather_row(&panel->rows, node, (struct ts_range){0, node->record.count}, &panel->table);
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
                                       x->target.matrix.ld, false, x->target.matrix.is_complex};
        return ts_flat_product((struct ts_flat){x->flat[index], top, ts_row_parts(x)},
                               x->target.matrix.row_major ? NULL : &rows, &panel->table);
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

/* The roots that a slice of a sweep covers. */
static struct ts_range roots_of(const struct ts_hss *form, struct ts_slice slice)
{
    return ts_hss_range(form, slice.count + slice.index);
}

/* Consecutive levels of one sweep run together, depth first. */
static void sweep(struct ts_panel *panel, const struct ts_step *from, const struct ts_step *to,
                  struct ts_slice slice)
{
    const struct ts_expansion *x = panel->expansion;
    const struct ts_node *node = &x->factorization->nodes[from->node];
    const struct ts_hss *form = x->forms[from->node];
    const enum ts_side own = ts_expansion_side(x, node, panel->rows.range);
    struct ts_output output;
    const struct ts_sweep levels = {.form = form,
                                    .side = form->sides & 1U << own ? own : TS_BOTH,
                                    .upper = ts_min(from->level, to->level),
                                    .lower = ts_max(from->level, to->level),
                                    .slice = slice,
                                    .table = &panel->table,
                                    .output = output_of(panel, node, &output)};
    if (panel->merging)
        (from->kind == TS_STEP_UPSWEEP ? ts_hss_upsweep : ts_hss_downsweep)(&levels);
    if (from->kind == TS_STEP_DOWNSWEEP && to->level == form->levels)
        ts_gather_row(&panel->rows, node, roots_of(form, slice), &panel->table);
}

/* Steps `from` to `to` continue one another. */
static tristar_status take(struct ts_panel *panel, const struct ts_step *from,
                           const struct ts_step *to, struct ts_slice slice)
{
    const struct ts_expansion *x = panel->expansion;
    const struct ts_node *nodes = x->factorization->nodes;
    switch (from->kind) {
    case TS_STEP_SUBTREE:
        TS_TRY(ts_gather_z(x, &panel->rows, &nodes[from->node], &panel->table));
        return climb(panel, from->node);
    case TS_STEP_LOAD:
        return ts_gather_z(x, &panel->rows, &nodes[from->node], &panel->table);
    case TS_STEP_DENSE:
        return merge_densely(panel, &nodes[from->node]);
    case TS_STEP_ROTATE:
        return enter_merge(panel, &nodes[from->node],
                           ts_sweep_columns(x->forms[from->node], panel->slices));
    case TS_STEP_STORE:
        ts_store_panel(
            &(struct ts_store){x, &panel->rows, panel->stored, slice, panel->buffer.start},
            &panel->table);
        return TRISTAR_OK;
    default:
        sweep(panel, from, to, slice);
        return TRISTAR_OK;
    }
}

/* On a panel of its own, which shares all but the spare columns. */
static tristar_status take_slice(struct ts_panel *whole, const struct ts_step *from,
                                 const struct ts_step *to, struct ts_slice slice)
{
    const struct ts_expansion *x = whole->expansion;
    const int64_t first =
        from->kind == TS_STEP_STORE ? 0 : roots_of(x->forms[from->node], slice).first;
    struct ts_panel panel = {.expansion = x,
                             .rows = whole->rows,
                             .stored = whole->stored,
                             .merging = whole->merging,
                             .buffer = whole->buffer};
    double *spare[TS_SLICE_SPARES];
    ts_columns_open_slice(&panel.table, &whole->table, first, spare);
    const tristar_status status = take(&panel, from, to, slice);
    ts_columns_close_slice(&panel.table);
    return status;
}

tristar_status ts_panel_advance(struct ts_panel *panel, struct ts_range steps,
                                struct ts_slice slice)
{
    const struct ts_step *end = panel->steps.at + steps.end;
    for (const struct ts_step *from = panel->steps.at + steps.first, *to = from; from < end;
         from = ++to) {
        while (to + 1 < end && ts_step_continues(from, to + 1))
            to++;
        TS_TRY((slice.count > 1 ? take_slice : take)(panel, from, to, slice));
    }
    panel->table.kernels->fence();
    return TRISTAR_OK;
}

static tristar_status flatten(const struct ts_expansion *x, int64_t index, struct ts_arena *arena)
{
    const struct ts_node *top = &x->factorization->nodes[index];
    /* No merge stores a row-major result by itself. */
    const struct ts_expansion own = {.target = {.count = top->end, .matrix.row_major = true},
                                     .factorization = x->factorization};
    struct ts_panel panel = {.expansion = &own,
                             .rows = {{top->first, top->end}, ts_node_size(top), NULL}};
    const int64_t height = ts_row_parts(x) * panel.rows.height;
    tristar_status status =
        ts_columns_create(&panel.table, x->kernels, panel.rows.range, height, arena->home);
    if (status == TRISTAR_OK) {
        ts_columns_reset(&panel.table, height);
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
