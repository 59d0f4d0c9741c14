/* The multipole sum for a panel of charge vectors: products with a merge's Cauchy-like matrix that
 * need its generators and nothing else. */
#ifndef TS_FMM_PRODUCT_H
#define TS_FMM_PRODUCT_H

#include "base/memory.h"
#include "fmm/tree.h"

/* Source i carries the column columns[i] of `height` charges. */
struct ts_fmm_product {
    const struct ts_kernels *kernels;
    const struct ts_fmm_tree *tree;
    struct ts_points sources;
    double *const *columns;
    int64_t height;
    int64_t stride;          /* of the moments; `height` may be lowered once they exist */
    struct ts_block moments; /* TS_ORDER columns a box */
    uint8_t *charged;
};

/* Makes room for the moments; the other members are the caller's to set. */
tristar_status ts_fmm_product_create(struct ts_fmm_product *product);
void ts_fmm_product_free(struct ts_fmm_product *product);

/* Forms the moments, in parts as ts_fmm_tree_ascend takes them. */
void ts_fmm_product_charge(const struct ts_fmm_product *product, struct ts_range range);

/* out[j] = sign * sum_i columns[i] * w_i w_j / (source_i - target_j), for the poles or the roots
 * of the leaves that start within `range`. */
tristar_status ts_fmm_product_apply(const struct ts_fmm_product *product,
                                    const struct ts_points *targets, double sign,
                                    struct ts_range range, double *const *out);

/* Adds the same sum, with sign 1, over the sources outside `range` only, at any targets within
 * that range. It takes O(log K) boxes. */
void ts_fmm_product_add_outside(const struct ts_fmm_product *product, struct ts_range range,
                                const struct ts_points *targets, double *const *out);

#endif
