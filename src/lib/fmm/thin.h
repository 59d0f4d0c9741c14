/* The product of a merge's Cauchy-like matrix with one vector or two. Too few to fill the lanes of
 * product.h, they are channels of a field, whose lanes run over the points. */
#ifndef TS_FMM_THIN_H
#define TS_FMM_THIN_H

#include "fmm/field.h"

enum { TS_THIN = 2 };

/* sums[c][j] = sum_i charges[c][i] / (source_i - target_j). The sources are the poles and the
 * targets the roots, or the other way round. */
struct ts_thin_product {
    const struct ts_kernels *kernels;
    struct ts_points sources, targets;
    const double *bound; /* as in struct ts_generators */
    int channels;
    struct ts_charges charges;
    double *sums[TS_THIN];
    int64_t threshold; /* as in ts_fmm_tree_build */
};

tristar_status ts_thin_multiply(const struct ts_thin_product *product);

#endif
