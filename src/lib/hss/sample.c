#include "hss/sample.h"

#include "base/error.h"
#include "base/random.h"
#include "kernels/multiply.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double estimate_tolerance = 1e-16;

/* 1/x on [1, R] is within 16 exp(-r pi^2 / log(8 R)) of a sum of r exponentials. */
int64_t tristar_rank_estimate(double width, double distance, double tolerance)
{
    if (!(distance > 0 && width >= distance && isfinite(width) && tolerance > 0 && tolerance < 1))
        return -1;
    return (int64_t)ceil((log(16) - log(tolerance)) * (log(8) + log(width) - log(distance)) /
                         (M_PI * M_PI));
}

/* The sum of four uniform numbers, scaled to variance 1, is as good a probe as a Gaussian. */
static void draw(const struct ts_hss *form, int64_t point, int64_t samples, double *to)
{
    const uint64_t stream =
        ts_random_bits(ts_random_bits((uint64_t)form->settings->seed) + (uint64_t)point);
    for (int64_t s = 0; s < samples; s++) {
        const uint64_t bits = ts_random_bits(stream + (uint64_t)s);
        const uint64_t pairs = (bits & 0xffff0000ffffU) + (bits >> 16 & 0xffff0000ffffU);
        to[s] = ((double)(uint32_t)(pairs + (pairs >> 32)) - 2 * 65535.0) * (sqrt(3) / 65536);
    }
}

static double **random_columns(const struct ts_hss *form)
{
    return (double **)((double *)form->random.start + form->poles.points.count * form->samples);
}

tristar_status ts_sample_plan(struct ts_hss *form)
{
    const struct ts_generators *g = &form->generators;
    const int64_t count = g->poles.count;
    const double width = (g->roots.base[count - 1] - g->poles.base[0]) + g->roots.offset[count - 1];
    int64_t rank = 1;
    for (int64_t l = 1; l < ts_hss_first_node(form->levels); l++)
        rank = ts_max(rank, tristar_rank_estimate(width, ts_distance_at_cut(g, form->cuts[l]),
                                                  estimate_tolerance));
    form->samples = ts_round_up(
        ts_min(rank, form->settings->rank_cap) + form->settings->oversampling, TS_ROW_GROUP);
    if (!ts_block_acquire(&form->random, count * (form->samples + 1), sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double **columns = random_columns(form);
    for (int64_t i = 0; i < count; i++) {
        columns[i] = (double *)form->random.start + i * form->samples;
        draw(form, i, form->samples, columns[i]);
    }
    return ts_fmm_tree_build(&form->tree, g->bound, count, 0);
}

tristar_status ts_sample_charge(struct ts_hss *form, bool at_poles)
{
    struct ts_hss_family *family = at_poles ? &form->poles : &form->roots;
    family->product = (struct ts_fmm_product){.kernels = form->kernels,
                                              .tree = &form->tree,
                                              .sources = family->points,
                                              .columns = random_columns(form),
                                              .height = form->samples,
                                              .stride = form->samples};
    TS_TRY(ts_fmm_product_create(&family->product));
    ts_fmm_product_charge(&family->product, (struct ts_range){0, family->points.count});
    return TRISTAR_OK;
}

static tristar_status sample_directly(const struct ts_compression *block, int64_t samples,
                                      double *const *rows)
{
    const struct ts_points *all = &ts_other_family(block)->points;
    double *random = ts_alloc(TS_MAX_TERMS * samples, sizeof *random);
    if (!random)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t first = 0; first < all->count; first += TS_MAX_TERMS) {
        const struct ts_points sources =
            ts_points_slice(all, first, ts_min(first + TS_MAX_TERMS, all->count));
        double *in[TS_MAX_TERMS] = {0};
        for (int64_t i = 0; i < sources.count; i++)
            if (first + i < block->range.first || first + i >= block->range.end) {
                in[i] = random + i * samples;
                draw(block->form, first + i, samples, in[i]);
            }
        ts_multiply(block->form->kernels,
                    &(struct ts_multiplication){.height = samples,
                                                .width = block->candidates.count,
                                                .sources = sources,
                                                .targets = block->candidates,
                                                .sign = 1,
                                                .in = in,
                                                .start = rows,
                                                .out = rows});
    }
    free(random);
    return TRISTAR_OK;
}

tristar_status ts_sample_block(const struct ts_compression *block, int64_t samples,
                               double *const *rows)
{
    for (int64_t i = 0; i < block->candidates.count; i++)
        memset(rows[i], 0, (size_t)samples * sizeof(double));
    if (samples > block->form->samples)
        return sample_directly(block, samples, rows);
    struct ts_fmm_product product = ts_other_family(block)->product;
    product.height = samples;
    ts_fmm_product_add_outside(&product, block->range, &block->candidates, rows);
    return TRISTAR_OK;
}
