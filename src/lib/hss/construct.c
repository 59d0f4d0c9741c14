#include "hss/construct.h"

#include "base/error.h"
#include "hss/adc1.h"
#include "hss/adc2.h"
#include "hss/proxy.h"
#include "hss/sample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The matrix is orthogonal, so the tolerance is absolute. */
static const double tolerance = 1.2e-15;

/* A cut where a root and the next pole are closer than this moves by up to CUT_SHIFT places. */
static const double cluster_distance = 1e-10;
enum { CUT_SHIFT = 5 };

int64_t ts_hss_levels(const struct ts_settings *settings, int64_t count)
{
    if (settings->method == TS_METHOD_DENSE || count < settings->hss_threshold)
        return 0;
    int64_t levels = 1;
    while (2 * (count >> levels) > 3 * settings->leaf_size)
        levels++;
    return levels;
}

static int64_t shifted_cut(const struct ts_generators *g, int64_t cut, int64_t reach)
{
    if (ts_distance_at_cut(g, cut) >= cluster_distance)
        return cut;
    int64_t best = cut;
    for (int64_t other = cut - reach; other <= cut + reach; other++)
        if (ts_distance_at_cut(g, other) > ts_distance_at_cut(g, best))
            best = other;
    return best;
}

tristar_status ts_hss_plan(struct ts_hss *form)
{
    const int64_t count = form->generators.poles.count;
    const int64_t leaves = ts_hss_first_node(form->levels);
    form->poles.points = form->generators.poles;
    form->roots.points = form->generators.roots;
    form->nodes = ts_arena_alloc(form->arena, 2 * leaves, sizeof *form->nodes);
    form->cuts = ts_arena_alloc(form->arena, leaves + 1, sizeof *form->cuts);
    if (!form->nodes || !form->cuts)
        return TRISTAR_ERROR_MEMORY;
    memset(form->nodes, 0, (size_t)(2 * leaves) * sizeof *form->nodes);
    const int64_t reach = ts_min(CUT_SHIFT, (count / leaves - 1) / 2);
    form->cuts[0] = 0;
    form->cuts[leaves] = count;
    for (int64_t l = 1; l < leaves; l++)
        form->cuts[l] = shifted_cut(&form->generators, l * count / leaves, reach);
    if (form->settings->method == TS_METHOD_ADC2)
        return ts_sample_plan(form);
    TS_TRY(ts_proxy_prepare(&form->poles, form->arena));
    return ts_proxy_prepare(&form->roots, form->arena);
}

struct candidates {
    int64_t count;
    double *base, *offset, *weight;
    int64_t *index;
};

static void add_candidate(struct candidates *to, const struct ts_points *points, int64_t i,
                          int64_t index)
{
    to->base[to->count] = points->base[i];
    to->offset[to->count] = ts_offset(points, i);
    to->weight[to->count] = points->weight[i];
    to->index[to->count++] = index;
}

/* Side 0 stands for the roots. */
static struct ts_basis *basis_of(const struct ts_hss *form, int64_t node, unsigned side)
{
    return side ? &form->nodes[node].poles[side - 1] : &form->nodes[node].roots;
}

/* A leaf's own points, or the skeletons of the two children. */
static void collect(const struct ts_hss *form, int64_t node, unsigned side, struct candidates *to)
{
    const struct ts_generators *g = &form->generators;
    if (node >= ts_hss_first_node(form->levels)) {
        const struct ts_range range = ts_hss_range(form, node);
        for (int64_t i = range.first; i < range.end; i++)
            if (!side || (g->side[i] & side))
                add_candidate(to, side ? &g->poles : &g->roots, i, g->column[i]);
        return;
    }
    for (int64_t child = 2 * node; child <= 2 * node + 1; child++) {
        const struct ts_basis *below = basis_of(form, child, side);
        for (int64_t i = 0; i < below->rank; i++)
            add_candidate(to, &below->points, i, below->slot + i);
    }
}

static tristar_status build_basis(struct ts_hss *form, int64_t node, unsigned side)
{
    const bool leaf = node >= ts_hss_first_node(form->levels);
    const struct ts_range range = ts_hss_range(form, node);
    const int64_t size = range.end - range.first;
    const int64_t left = leaf ? 0 : basis_of(form, 2 * node, side)->rank;
    const int64_t room = leaf ? size : left + basis_of(form, 2 * node + 1, side)->rank;
    double *work = ts_alloc(5 * room, sizeof *work);
    if (!work)
        return TRISTAR_ERROR_MEMORY;
    struct candidates c = {0, work, work + room, work + 2 * room, (int64_t *)(work + 3 * room)};
    collect(form, node, side, &c);
    /* An error in one candidate spreads to all the points that it stands for. */
    const struct ts_compression block = {
        .form = form,
        .of_poles = side != 0,
        .range = range,
        .candidates = {c.count, c.base, c.offset, c.weight},
        .index = c.index,
        .left_count = left,
        .tolerance = form->error_share * tolerance * sqrt((double)room / (double)size),
        .order = c.index + room,
    };
    struct ts_basis *basis = basis_of(form, node, side);
    tristar_status status = TRISTAR_OK;
    if (node == 1 || c.count == 0)
        status = ts_basis_create(&block, NULL, basis);
    else if (form->settings->method == TS_METHOD_ADC2)
        status = ts_compress_randomized(&block, basis);
    else
        status = ts_compress_srrsc(&block, TS_PROXY_SPREAD, basis);
    free(work);
    return status;
}

tristar_status ts_hss_build_node(struct ts_hss *form, int64_t node)
{
    TS_TRY(build_basis(form, node, 0));
    for (unsigned side = TS_FIRST; node > 1 && side <= TS_BOTH; side++)
        if (form->sides & (1U << side))
            TS_TRY(build_basis(form, node, side));
    if (node == 1)
        ts_hss_end_construction(form);
    return TRISTAR_OK;
}

void ts_hss_end_construction(struct ts_hss *form)
{
    ts_fmm_product_free(&form->poles.product);
    ts_fmm_product_free(&form->roots.product);
    ts_fmm_tree_free(&form->tree);
    ts_block_release(&form->random);
}
