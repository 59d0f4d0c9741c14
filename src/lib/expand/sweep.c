/* With bases U and V, coupling blocks B and diagonal blocks D:
 *
 *   upsweep    G = X U at a leaf, and [G_left G_right] U above
 *   downsweep  F_child = G_sibling B + (the child's part of) F V^T
 *   leaf       Y = X D + F V^T
 *
 * The identity block of a basis is never multiplied: its columns start the sum. */
#include "expand/sweep.h"

#include "expand/lookahead.h"
#include "kernels/multiply.h"

#include <string.h>

static bool any_live(double *const *columns, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (columns[i])
            return true;
    return false;
}

static void give_back_all(struct ts_columns *table, double *const *columns, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        ts_columns_give_back(table, columns[i]);
}

/* Forms a product in fresh columns, or leaves them NULL if it is zero. `start` may hold NULLs. */
static void form_columns(struct ts_columns *table, struct ts_multiplication *m, double **out)
{
    const bool live = any_live(m->in, m->sources.count) ||
                      any_live(m->stored_in, m->stored_count) ||
                      (m->start && any_live(m->start, m->width));
    double **start = table->list + 2 * table->n;
    for (int64_t j = 0; j < m->width; j++) {
        out[j] = live ? ts_columns_take(table) : NULL;
        if (m->start)
            start[j] = m->start[j] ? m->start[j] : table->zero;
    }
    const struct ts_range slab = ts_columns_live(table);
    m->top = slab.first;
    m->height = slab.end;
    m->sign = 1;
    m->start = m->start ? start : NULL;
    m->out = out;
    m->prefetches = &table->prefetches;
    if (live)
        table->multiply_adds +=
            ts_multiply(table->kernels, m) * (table->live.end - table->live.first);
}

/* The slice's nodes on a level. */
static struct ts_range nodes_on(const struct ts_sweep *s, int64_t level)
{
    const int64_t first = ts_hss_first_node(level);
    const int64_t width = first >> __builtin_ctzll((uint64_t)s->slice.count);
    return (struct ts_range){first + s->slice.index * width, first + (s->slice.index + 1) * width};
}

static bool looks_ahead(const struct ts_sweep *s)
{
    return ts_lookahead_pays(s->table, s->form->generators.poles.count);
}

static const struct ts_basis *pole_basis(const struct ts_sweep *s, int64_t node)
{
    return &s->form->nodes[node].poles[s->side - 1];
}

static void look_ahead_up(const struct ts_sweep *s, int64_t node, int64_t level,
                          double *const *from)
{
    const struct ts_basis *u = pole_basis(s, node);
    const int64_t ahead = nodes_on(s, level).end - 1 - node;
    if (ahead >= 4)
        ts_lookahead_record(pole_basis(s, node + 4));
    if (ahead >= 2)
        ts_lookahead_basis(s->table, pole_basis(s, node + 2), true);
    /* Depth first, the next node's children are not done yet. */
    if (ahead >= 1 && level == s->lower) {
        const struct ts_basis *next = pole_basis(s, node + 1);
        ts_lookahead_columns(s->table, from, next->index, next->points.count);
        ts_lookahead_pool(s->table, u->rank + next->rank);
    }
}

static void sweep_up(const struct ts_sweep *s, int64_t node, int64_t level)
{
    if (level < s->lower) {
        sweep_up(s, 2 * node, level + 1);
        sweep_up(s, 2 * node + 1, level + 1);
    }
    struct ts_columns *table = s->table;
    const struct ts_basis *u = pole_basis(s, node);
    double *const *from = level == s->form->levels ? table->column : table->slot;
    if (looks_ahead(s))
        look_ahead_up(s, node, level, from);
    double **in = table->list;
    for (int64_t i = 0; i < u->points.count; i++)
        in[i] = from[u->index[i]];
    form_columns(table,
                 &(struct ts_multiplication){.width = u->rank,
                                             .stored_count = u->points.count - u->rank,
                                             .stored_ld = u->rank,
                                             .stored_in = in + u->rank,
                                             .stored = u->z,
                                             .start = in},
                 table->slot + u->slot);
    ts_lookahead_finish(table);
}

/* Runs `visit` on each node of the sweep's upper level. */
static void run_sweep(const struct ts_sweep *s,
                      void (*visit)(const struct ts_sweep *, int64_t, int64_t))
{
    const struct ts_range nodes = nodes_on(s, s->upper);
    s->table->cold_spares = s->table->spare_count;
    for (int64_t node = nodes.first; node < nodes.end; node++)
        visit(s, node, s->upper);
}

/* A leaf's result is formed while its input is held. No cut moves by half a leaf. */
int64_t ts_sweep_columns(const struct ts_hss *form, int64_t slices)
{
    const int64_t leaf = 2 * ((form->generators.poles.count >> form->levels) + 1);
    return form->slots + slices * (leaf + (slices > 1 ? TS_SLICE_SPARES : 0));
}

void ts_hss_upsweep(const struct ts_sweep *sweep)
{
    run_sweep(sweep, sweep_up);
}

/* Columns at some poles, which meet a part of a node's roots through a plain submatrix. */
struct source {
    struct ts_points poles;
    double *const *columns;
};

/* to[index[j]] = source * C + F V^T, for the candidates j of `part`. A part lies within the
 * skeleton or within the rest. */
static void spread(struct ts_columns *table, const struct source *source, const struct ts_basis *v,
                   struct ts_range part, double **to)
{
    double *const *f = table->slot + v->slot;
    struct ts_multiplication m = {.width = part.end - part.first,
                                  .sources = source->poles,
                                  .targets = ts_points_slice(&v->points, part.first, part.end),
                                  .in = source->columns};
    if (part.first < v->rank) {
        m.start = f + part.first;
    } else if (v->rank > 0) {
        m.stored_count = v->rank;
        m.stored_ld = v->points.count - v->rank;
        m.stored_in = f;
        m.stored = v->z + (part.first - v->rank);
    }
    double **out = table->list + table->n;
    form_columns(table, &m, out);
    for (int64_t j = part.first; j < part.end; j++)
        to[v->index[j]] = out[j - part.first];
}

/* Products leave out the rows that cannot be nonzero, but the next merge reads them. */
static void clear_other_rows(const struct ts_columns *table, double *column)
{
    const struct ts_range slab = ts_columns_live(table);
    memset(column, 0, (size_t)slab.first * sizeof *column);
    memset(column + slab.end, 0, (size_t)(table->height - slab.end) * sizeof *column);
}

static void finish_leaf(struct ts_columns *table, const struct ts_generators *g,
                        struct ts_range range, const struct ts_basis *v,
                        const struct ts_output *output)
{
    double **in = table->list;
    for (int64_t i = range.first; i < range.end; i++)
        in[i - range.first] = table->column[g->column[i]];
    const struct source x = {ts_points_slice(&g->poles, range.first, range.end), in};
    spread(table, &x, v, (struct ts_range){0, v->rank}, table->column);
    spread(table, &x, v, (struct ts_range){v->rank, v->points.count}, table->column);
    ts_lookahead_finish(table);
    give_back_all(table, in, x.poles.count);
    give_back_all(table, table->slot + v->slot, v->rank);
    const bool partial = table->live.end - table->live.first < table->rows;
    for (int64_t j = range.first; partial && j < range.end; j++)
        if (table->column[g->column[j]])
            clear_other_rows(table, table->column[g->column[j]]);
    if (output)
        ts_output_columns(table, output, g->column + range.first, range.end - range.first);
}

static void look_ahead_down(const struct ts_sweep *s, int64_t node, int64_t level)
{
    struct ts_columns *table = s->table;
    const struct ts_generators *g = &s->form->generators;
    const int64_t ahead = nodes_on(s, level).end - 1 - node;
    if (ahead >= 4) {
        ts_lookahead_record(&s->form->nodes[node + 4].roots);
        for (int child = 0; level < s->form->levels && child < 2; child++)
            ts_lookahead_record(pole_basis(s, 2 * (node + 4) + child));
    }
    if (ahead >= 2)
        ts_lookahead_basis(table, &s->form->nodes[node + 2].roots, true);
    if (ahead >= 2 && level == s->form->levels)
        ts_lookahead_poles(table, g, ts_hss_range(s->form, node + 2));
    if (ahead == 0)
        return;
    const struct ts_basis *v = &s->form->nodes[node + 1].roots;
    if (level == s->upper)
        ts_lookahead_columns(table, table->slot + v->slot, NULL, v->rank);
    if (level == s->form->levels) {
        const struct ts_range range = ts_hss_range(s->form, node + 1);
        ts_lookahead_columns(table, table->column, g->column + range.first,
                             range.end - range.first);
    }
    for (int64_t child = 2 * node + 2; level < s->form->levels && child < 2 * node + 4; child++) {
        const struct ts_basis *u = pole_basis(s, child);
        ts_lookahead_columns(table, table->slot + u->slot, NULL, u->rank);
        ts_lookahead_basis(table, u, false);
    }
    ts_lookahead_pool(table, 2 * v->points.count);
}

static void sweep_down(const struct ts_sweep *s, int64_t node, int64_t level)
{
    struct ts_columns *table = s->table;
    const struct ts_basis *v = &s->form->nodes[node].roots;
    if (looks_ahead(s))
        look_ahead_down(s, node, level);
    if (level == s->form->levels) {
        finish_leaf(table, &s->form->generators, ts_hss_range(s->form, node), v, s->output);
        return;
    }
    const int64_t skeleton[] = {0, v->left_skeleton, v->rank};
    const int64_t rest[] = {v->rank, v->rank + v->left_rest, v->points.count};
    for (int64_t child = 0; child < 2; child++) {
        const struct ts_basis *u = pole_basis(s, 2 * node + 1 - child);
        const struct source g = {ts_points_slice(&u->points, 0, u->rank), table->slot + u->slot};
        spread(table, &g, v, (struct ts_range){skeleton[child], skeleton[child + 1]}, table->slot);
        spread(table, &g, v, (struct ts_range){rest[child], rest[child + 1]}, table->slot);
        give_back_all(table, g.columns, u->rank);
    }
    ts_lookahead_finish(table);
    give_back_all(table, table->slot + v->slot, v->rank);
    if (level < s->lower) {
        sweep_down(s, 2 * node, level + 1);
        sweep_down(s, 2 * node + 1, level + 1);
    }
}

void ts_hss_downsweep(const struct ts_sweep *sweep)
{
    run_sweep(sweep, sweep_down);
}

/* A dense merge is a form with one leaf and an empty skeleton. */
void ts_dense_product(const struct ts_generators *generators, struct ts_columns *table,
                      const struct ts_output *output)
{
    const struct ts_basis v = {.points = generators->roots, .index = generators->column};
    finish_leaf(table, generators, (struct ts_range){0, generators->poles.count}, &v, output);
}
