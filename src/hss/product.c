/* With bases U and V, coupling blocks B and diagonal blocks D:
 *
 *   upsweep    G = X U at a leaf, and [G_left G_right] U above
 *   downsweep  F_child = G_sibling B + (the child's part of) F V^T
 *   leaf       Y = X D + F V^T
 *
 * The identity block of a basis is never multiplied: its columns start the sum. */
#include "hss/product.h"

#include "hss/lookahead.h"
#include "kernels/multiply.h"

#include <string.h>

struct sweep {
    const struct ts_hss *form;
    enum ts_side side;
    int64_t first_level, last_level; /* the first is nearer to the top */
    struct ts_panel *panel;
    const struct ts_outlet *outlet;
    bool looks_ahead;
};

static bool any_live(double *const *columns, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (columns[i])
            return true;
    return false;
}

static void give_back_all(struct ts_panel *panel, double *const *columns, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        ts_panel_give_back(panel, columns[i]);
}

/* Forms a product in fresh columns, or leaves them NULL if it is zero. `start` may hold NULLs. */
static void form_columns(struct ts_panel *panel, struct ts_multiplication *m, double **out)
{
    const bool live = any_live(m->in, m->sources.count) ||
                      any_live(m->stored_in, m->stored_count) ||
                      (m->start && any_live(m->start, m->width));
    double **start = panel->list + 2 * panel->n;
    for (int64_t j = 0; j < m->width; j++) {
        out[j] = live ? ts_panel_take(panel) : NULL;
        if (m->start)
            start[j] = m->start[j] ? m->start[j] : panel->zero;
    }
    const struct ts_range band = ts_panel_band(panel);
    m->top = band.first;
    m->height = band.end;
    m->sign = 1;
    m->start = m->start ? start : NULL;
    m->out = out;
    m->errands = &panel->errands;
    if (live)
        panel->multiply_adds +=
            ts_multiply(panel->kernels, m) * (panel->live.end - panel->live.first);
}

/* Whether a node has a neighbour this far to the right on its level. */
static bool has_next(int64_t node, int64_t level, int64_t distance)
{
    return node + distance < ts_hss_first_node(level + 1);
}

static const struct ts_basis *pole_basis(const struct sweep *s, int64_t node)
{
    return &s->form->nodes[node].poles[s->side - 1];
}

static void look_ahead_up(const struct sweep *s, int64_t node, int64_t level, double *const *table)
{
    const struct ts_basis *u = pole_basis(s, node);
    if (has_next(node, level, 4))
        ts_lookahead_record(pole_basis(s, node + 4));
    if (has_next(node, level, 2))
        ts_lookahead_basis(s->panel, pole_basis(s, node + 2), true);
    /* Depth first, the next node's children are not done yet. */
    if (has_next(node, level, 1) && level == s->last_level) {
        const struct ts_basis *next = pole_basis(s, node + 1);
        ts_lookahead_columns(s->panel, table, next->index, next->points.count);
        ts_lookahead_pool(s->panel, u->rank + next->rank);
    }
}

static void sweep_up(const struct sweep *s, int64_t node, int64_t level)
{
    if (level < s->last_level) {
        sweep_up(s, 2 * node, level + 1);
        sweep_up(s, 2 * node + 1, level + 1);
    }
    struct ts_panel *panel = s->panel;
    const struct ts_basis *u = pole_basis(s, node);
    double *const *table = level == s->form->levels ? panel->column : panel->slot;
    if (s->looks_ahead)
        look_ahead_up(s, node, level, table);
    double **in = panel->list;
    for (int64_t i = 0; i < u->points.count; i++)
        in[i] = table[u->index[i]];
    form_columns(panel,
                 &(struct ts_multiplication){.width = u->rank,
                                             .stored_count = u->points.count - u->rank,
                                             .stored_ld = u->rank,
                                             .stored_in = in + u->rank,
                                             .stored = u->z,
                                             .start = in},
                 panel->slot + u->slot);
    ts_lookahead_finish(panel);
}

/* Runs `visit` on each node of the sweep's first level. */
static void run_sweep(struct sweep s, void (*visit)(const struct sweep *, int64_t, int64_t))
{
    s.looks_ahead = ts_lookahead_pays(s.panel, s.form->generators.poles.count);
    s.panel->cold_spares = s.panel->spare_count;
    for (int64_t node = ts_hss_first_node(s.first_level);
         node < ts_hss_first_node(s.first_level + 1); node++)
        visit(&s, node, s.first_level);
}

void ts_hss_upsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                    struct ts_panel *panel)
{
    run_sweep((struct sweep){form, side, to, from, panel, .outlet = NULL}, sweep_up);
}

/* Columns at some poles, which meet a part of a node's roots through a plain submatrix. */
struct source {
    struct ts_points poles;
    double *const *columns;
};

/* table[index[j]] = source * C + F V^T, for the candidates j of `part`. A part lies within the
 * skeleton or within the rest. */
static void spread(struct ts_panel *panel, const struct source *source, const struct ts_basis *v,
                   struct ts_range part, double **table)
{
    double *const *f = panel->slot + v->slot;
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
    double **out = panel->list + panel->n;
    form_columns(panel, &m, out);
    for (int64_t j = part.first; j < part.end; j++)
        table[v->index[j]] = out[j - part.first];
}

/* Products leave out the rows that cannot be nonzero, but the next merge reads them. */
static void clear_other_rows(const struct ts_panel *panel, double *column)
{
    const struct ts_range band = ts_panel_band(panel);
    memset(column, 0, (size_t)band.first * sizeof *column);
    memset(column + band.end, 0, (size_t)(panel->height - band.end) * sizeof *column);
}

static void finish_leaf(struct ts_panel *panel, const struct ts_generators *g,
                        struct ts_range range, const struct ts_basis *v,
                        const struct ts_outlet *outlet)
{
    double **in = panel->list;
    for (int64_t i = range.first; i < range.end; i++)
        in[i - range.first] = panel->column[g->column[i]];
    const struct source x = {ts_points_slice(&g->poles, range.first, range.end), in};
    spread(panel, &x, v, (struct ts_range){0, v->rank}, panel->column);
    spread(panel, &x, v, (struct ts_range){v->rank, v->points.count}, panel->column);
    ts_lookahead_finish(panel);
    give_back_all(panel, in, x.poles.count);
    give_back_all(panel, panel->slot + v->slot, v->rank);
    const bool partial = panel->live.end - panel->live.first < panel->rows;
    for (int64_t j = range.first; partial && j < range.end; j++)
        if (panel->column[g->column[j]])
            clear_other_rows(panel, panel->column[g->column[j]]);
    if (outlet)
        ts_let_all_out(panel, outlet, g->column + range.first, range.end - range.first);
}

static void look_ahead_down(const struct sweep *s, int64_t node, int64_t level)
{
    struct ts_panel *panel = s->panel;
    const struct ts_generators *g = &s->form->generators;
    if (has_next(node, level, 4)) {
        ts_lookahead_record(&s->form->nodes[node + 4].roots);
        for (int child = 0; level < s->form->levels && child < 2; child++)
            ts_lookahead_record(pole_basis(s, 2 * (node + 4) + child));
    }
    if (has_next(node, level, 2))
        ts_lookahead_basis(panel, &s->form->nodes[node + 2].roots, true);
    if (has_next(node, level, 2) && level == s->form->levels)
        ts_lookahead_poles(panel, g, ts_hss_range(s->form, node + 2));
    if (!has_next(node, level, 1))
        return;
    const struct ts_basis *v = &s->form->nodes[node + 1].roots;
    if (level == s->first_level)
        ts_lookahead_columns(panel, panel->slot + v->slot, NULL, v->rank);
    if (level == s->form->levels) {
        const struct ts_range range = ts_hss_range(s->form, node + 1);
        ts_lookahead_columns(panel, panel->column, g->column + range.first,
                             range.end - range.first);
    }
    for (int64_t child = 2 * node + 2; level < s->form->levels && child < 2 * node + 4; child++) {
        const struct ts_basis *u = pole_basis(s, child);
        ts_lookahead_columns(panel, panel->slot + u->slot, NULL, u->rank);
        ts_lookahead_basis(panel, u, false);
    }
    ts_lookahead_pool(panel, 2 * v->points.count);
}

static void sweep_down(const struct sweep *s, int64_t node, int64_t level)
{
    struct ts_panel *panel = s->panel;
    const struct ts_basis *v = &s->form->nodes[node].roots;
    if (s->looks_ahead)
        look_ahead_down(s, node, level);
    if (level == s->form->levels) {
        finish_leaf(panel, &s->form->generators, ts_hss_range(s->form, node), v, s->outlet);
        return;
    }
    const int64_t skeleton[] = {0, v->left_skeleton, v->rank};
    const int64_t rest[] = {v->rank, v->rank + v->left_rest, v->points.count};
    for (int64_t child = 0; child < 2; child++) {
        const struct ts_basis *u = pole_basis(s, 2 * node + 1 - child);
        const struct source g = {ts_points_slice(&u->points, 0, u->rank), panel->slot + u->slot};
        spread(panel, &g, v, (struct ts_range){skeleton[child], skeleton[child + 1]}, panel->slot);
        spread(panel, &g, v, (struct ts_range){rest[child], rest[child + 1]}, panel->slot);
        give_back_all(panel, g.columns, u->rank);
    }
    ts_lookahead_finish(panel);
    give_back_all(panel, panel->slot + v->slot, v->rank);
    if (level < s->last_level) {
        sweep_down(s, 2 * node, level + 1);
        sweep_down(s, 2 * node + 1, level + 1);
    }
}

void ts_hss_downsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                      struct ts_panel *panel, const struct ts_outlet *outlet)
{
    run_sweep((struct sweep){form, side, from, to, panel, .outlet = outlet}, sweep_down);
}

/* A dense merge is a form with one leaf and an empty skeleton. */
void ts_dense_product(const struct ts_generators *generators, struct ts_panel *panel,
                      const struct ts_outlet *outlet)
{
    const struct ts_basis v = {.points = generators->roots, .index = generators->column};
    finish_leaf(panel, generators, (struct ts_range){0, generators->poles.count}, &v, outlet);
}
