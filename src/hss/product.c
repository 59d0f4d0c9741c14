/* With bases U and V, coupling blocks B and diagonal blocks D:
 *
 *   upsweep    G = X U at a leaf, and [G_left G_right] U above
 *   downsweep  F_child = G_sibling B + (the child's part of) F V^T
 *   leaf       Y = X D + F V^T
 *
 * The identity block of a basis is never multiplied: its columns start the sum. */
#include "hss/product.h"

#include "kernels/multiply.h"

struct sweep {
    const struct ts_hss *form;
    enum ts_side side;
    int64_t last_level;
    struct ts_panel *panel;
    const struct ts_outlet *outlet;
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
    m->height = panel->height;
    m->sign = 1;
    m->start = m->start ? start : NULL;
    m->out = out;
    if (live)
        panel->multiply_adds += ts_multiply(panel->kernels, m) * panel->rows;
}

static void sweep_up(const struct sweep *s, int64_t node, int64_t level)
{
    if (level < s->last_level) {
        sweep_up(s, 2 * node, level + 1);
        sweep_up(s, 2 * node + 1, level + 1);
    }
    struct ts_panel *panel = s->panel;
    const struct ts_basis *u = &s->form->nodes[node].poles[s->side - 1];
    double *const *table = level == s->form->levels ? panel->column : panel->slot;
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
}

void ts_hss_upsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                    struct ts_panel *panel)
{
    const struct sweep s = {form, side, from, panel, NULL};
    for (int64_t node = ts_hss_first_node(to); node < ts_hss_first_node(to + 1); node++)
        sweep_up(&s, node, to);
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

static double *destination(const struct ts_outlet *outlet, int64_t column)
{
    return outlet->rows + outlet->position[column] * outlet->ld;
}

static void finish_leaf(struct ts_panel *panel, const struct ts_generators *g,
                        struct ts_range range, const struct ts_basis *v,
                        const struct ts_outlet *outlet)
{
    double **in = panel->list;
    for (int64_t i = range.first; i < range.end; i++) {
        in[i - range.first] = panel->column[g->column[i]];
        /* The lines at a column's ends are shared with other panels and must be read first. */
        if (outlet) {
            __builtin_prefetch(destination(outlet, g->column[i]), 1, 2);
            __builtin_prefetch(destination(outlet, g->column[i]) + panel->rows - 1, 1, 2);
        }
    }
    const struct source x = {ts_points_slice(&g->poles, range.first, range.end), in};
    spread(panel, &x, v, (struct ts_range){0, v->rank}, panel->column);
    spread(panel, &x, v, (struct ts_range){v->rank, v->points.count}, panel->column);
    give_back_all(panel, in, x.poles.count);
    give_back_all(panel, panel->slot + v->slot, v->rank);
    for (int64_t j = range.first; outlet && j < range.end; j++) {
        double **column = &panel->column[g->column[j]];
        if (*column) {
            panel->kernels->stream(panel->rows, *column, destination(outlet, g->column[j]));
            ts_panel_give_back(panel, *column);
            *column = panel->zero;
        }
    }
}

static void sweep_down(const struct sweep *s, int64_t node, int64_t level)
{
    struct ts_panel *panel = s->panel;
    const struct ts_basis *v = &s->form->nodes[node].roots;
    if (level == s->form->levels) {
        finish_leaf(panel, &s->form->generators, ts_hss_range(s->form, node), v, s->outlet);
        return;
    }
    const int64_t skeleton[] = {0, v->left_skeleton, v->rank};
    const int64_t rest[] = {v->rank, v->rank + v->left_rest, v->points.count};
    for (int64_t child = 0; child < 2; child++) {
        const struct ts_basis *u = &s->form->nodes[2 * node + 1 - child].poles[s->side - 1];
        const struct source g = {ts_points_slice(&u->points, 0, u->rank), panel->slot + u->slot};
        spread(panel, &g, v, (struct ts_range){skeleton[child], skeleton[child + 1]}, panel->slot);
        spread(panel, &g, v, (struct ts_range){rest[child], rest[child + 1]}, panel->slot);
        give_back_all(panel, g.columns, u->rank);
    }
    give_back_all(panel, panel->slot + v->slot, v->rank);
    if (level < s->last_level) {
        sweep_down(s, 2 * node, level + 1);
        sweep_down(s, 2 * node + 1, level + 1);
    }
}

void ts_hss_downsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                      struct ts_panel *panel, const struct ts_outlet *outlet)
{
    const struct sweep s = {form, side, to, panel, outlet};
    for (int64_t node = ts_hss_first_node(from); node < ts_hss_first_node(from + 1); node++)
        sweep_down(&s, node, from);
}

/* A dense merge is a form with one leaf and an empty skeleton. */
void ts_dense_product(const struct ts_generators *generators, struct ts_panel *panel,
                      const struct ts_outlet *outlet)
{
    const struct ts_basis v = {.points = generators->roots, .index = generators->column};
    finish_leaf(panel, generators, (struct ts_range){0, generators->poles.count}, &v, outlet);
}
