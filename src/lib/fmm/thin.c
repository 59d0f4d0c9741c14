#include "fmm/thin.h"

#include "base/error.h"

#include <math.h>

struct visit {
    const struct ts_thin_product *product;
    const struct ts_fmm_tree *tree;
    bool tame;
};

static void sum_at_leaf(void *state, const struct ts_box *leaf, const double *far)
{
    const struct visit *v = state;
    const struct ts_thin_product *p = v->product;
    const struct ts_near_field near = {p->sources,
                                       ts_points_slice(&p->targets, leaf->first, leaf->end),
                                       p->charges,
                                       v->tree->near + leaf->near.first,
                                       leaf->near.end - leaf->near.first,
                                       v->tame};
    double *const sums[] = {p->sums[0] + leaf->first, p->sums[p->channels - 1] + leaf->first};
    if (far)
        p->kernels->interpolate(leaf->interval, far, p->channels, &near.targets, sums);
    for (int c = 0; !far && c < p->channels; c++)
        memset(p->sums[c] + leaf->first, 0, (size_t)near.targets.count * sizeof(double));
    p->kernels->linear_sums(&near, p->channels, sums);
}

tristar_status ts_thin_multiply(const struct ts_thin_product *product)
{
    const bool at_roots = product->sources.offset != NULL;
    const struct ts_points *roots = at_roots ? &product->sources : &product->targets;
    struct ts_field field;
    TS_TRY(ts_field_create(&field, product->kernels, product->bound, roots->count,
                           product->threshold));
    struct visit v = {product, &field.tree, true};
    for (int64_t j = 0; j < roots->count; j++)
        v.tame &= fabs(roots->offset[j]) >= TS_TAME_DISTANCE;
    const struct ts_sources sources = {0, product->channels, product->charges, &product->sources};
    const struct ts_range all = {0, roots->count};
    ts_field_charge(&field, &sources, all);
    ts_field_visit(&field, &sources, all, sum_at_leaf, &v);
    ts_field_free(&field);
    return TRISTAR_OK;
}
