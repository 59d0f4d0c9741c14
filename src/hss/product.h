/* A panel times the matrix of a merge: level by level through its HSS form, or densely. */
#ifndef TS_HSS_PRODUCT_H
#define TS_HSS_PRODUCT_H

#include "hss/form.h"
#include "hss/outlet.h"

/* Levels `from` up to `to`, from >= to >= 1, depth first. */
void ts_hss_upsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                    struct ts_panel *panel);

/* Levels `from` down to `to`, depth first. The leaves' level forms the result. */
void ts_hss_downsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                      struct ts_panel *panel, const struct ts_outlet *outlet);

void ts_dense_product(const struct ts_generators *generators, struct ts_panel *panel,
                      const struct ts_outlet *outlet);

#endif
