/* A panel's first rows: the caller's, or those of the leaves' eigenvectors. */
#ifndef TS_TRANSFER_H
#define TS_TRANSFER_H

#include "dc/expansion.h"
#include "hss/panel.h"

/* Starts the panel: empty for rows of Q, or with the rows to update. */
void ts_transfer_in(const struct ts_expansion *x, const struct ts_strip *strip,
                    struct ts_panel *panel);

/* Takes the panel through a leaf's eigenvectors. */
void ts_transfer_leaf(const struct ts_expansion *x, const struct ts_strip *strip,
                      const struct ts_node *leaf, struct ts_panel *panel);

/* out = in Q_leaf, or in Q_leaf^T. Returns the multiply-adds done per row. */
int64_t ts_leaf_product(const struct ts_kernels *kernels, const struct ts_node *leaf,
                        bool transposed, int64_t height, double *const *in, double *const *out);

#endif
