#include "expand/steps.h"

#include "expand/columns.h"
#include "plan/costs.h"

#include <math.h>

/* Flops for each row: at a node above the leaves of a form, and at each root. */
enum { UP_FLOPS = 2000, DOWN_FLOPS = 4000, ROOT_FLOPS = 90 };

struct listing {
    struct ts_steps *steps;
    const struct ts_expansion *x;
    const struct ts_panel_rows *rows;
    const struct ts_cutting *cutting;
};

static void add(const struct listing *l, struct ts_step step)
{
    if (l->steps->at)
        l->steps->at[l->steps->count] = step;
    l->steps->count++;
}

static double seconds_for(const struct listing *l, double flops_per_row)
{
    return (double)(ts_row_parts(l->x) * l->rows->height) * flops_per_row / ts_costs.step_rate;
}

static void add_whole(const struct listing *l, enum ts_step_kind kind, int64_t node, double flops)
{
    add(l, (struct ts_step){kind, 0, node, 1, seconds_for(l, flops)});
}

/* A power of two. */
static int64_t slices_for(const struct listing *l, double seconds, int64_t most)
{
    int64_t slices = 1;
    while (2 * slices <= most && seconds >= 2 * (double)slices * l->cutting->least_seconds)
        slices *= 2;
    return slices;
}

static void add_level(const struct listing *l, struct ts_step step, double flops_per_node)
{
    const int64_t nodes = ts_hss_first_node(step.level);
    step.slices = nodes >= step.slices ? step.slices : 1;
    step.seconds = seconds_for(l, flops_per_node * (double)nodes);
    add(l, step);
}

static void add_sweeps(const struct listing *l, int64_t node, const struct ts_hss *form)
{
    const int64_t count = form->generators.poles.count;
    const int64_t leaves = ts_hss_first_node(form->levels);
    const double leaf_flops = ROOT_FLOPS * (double)count / (double)leaves;
    /* The slices' spare columns must not outnumber the panel's own. */
    const int64_t most =
        ts_min(ts_min(leaves, l->cutting->most_slices), l->x->factorization->n / TS_SLICE_SPARES);
    const int64_t up = slices_for(l, seconds_for(l, 2 * UP_FLOPS * (double)leaves), most);
    const int64_t down =
        slices_for(l, seconds_for(l, (DOWN_FLOPS + leaf_flops) * (double)leaves), most);
    add_whole(l, TS_STEP_ROTATE, node, 0);
    for (int level = (int)form->levels; level >= 1; level--)
        add_level(l, (struct ts_step){TS_STEP_UPSWEEP, level, node, up, 0}, UP_FLOPS);
    for (int level = 0; level <= form->levels; level++)
        add_level(l, (struct ts_step){TS_STEP_DOWNSWEEP, level, node, down, 0},
                  level < form->levels ? DOWN_FLOPS : leaf_flops);
}

static void add_subtree(const struct listing *l, int64_t index)
{
    const struct ts_expansion *x = l->x;
    const struct ts_node *node = &x->factorization->nodes[index];
    if (!ts_expansion_side(x, node, l->rows->range))
        return;
    if (ts_node_fits(node, x->dense_size)) {
        add_whole(l, TS_STEP_SUBTREE, index,
                  1.5 * x->factorization->chain * pow((double)ts_node_size(node), 2));
        return;
    }
    const int64_t start = ts_chain_start(x->factorization, index);
    node = &x->factorization->nodes[start];
    if (node->left >= 0) {
        add_subtree(l, node->left);
        add_subtree(l, node->right);
    } else if (node->kind != TS_NODE_LEAF) {
        add_whole(l, TS_STEP_LOAD, start, 0);
    }
    for (int64_t i = start; i <= index; i++, node++)
        if (node->kind == TS_NODE_LEAF)
            add_whole(l, TS_STEP_SUBTREE, i, 0);
        else if (x->forms[i])
            add_sweeps(l, i, x->forms[i]);
        else if (node->record.count > 0)
            add_whole(l, TS_STEP_DENSE, i, pow((double)node->record.count, 2));
}

void ts_steps_list(struct ts_steps *steps, const struct ts_expansion *x,
                   const struct ts_panel_rows *rows, const struct ts_cutting *cutting)
{
    const struct listing l = {steps, x, rows, cutting};
    steps->count = 0;
    add_subtree(&l, x->factorization->node_count - 1);
    const int64_t count = rows->range.end - rows->range.first;
    const double seconds = ts_costs.store * (double)(ts_row_parts(x) * x->target.column_count) *
                           (double)(x->target.consume ? ts_min(count, x->panel_height) : count);
    const int64_t most = cutting->most_slices > 1 ? TS_STORE_SLICES * cutting->most_slices : 1;
    add(&l, (struct ts_step){TS_STEP_STORE, 0, -1, slices_for(&l, seconds, most), seconds});
}
