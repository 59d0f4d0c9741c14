/* A panel times the matrix of a merge: level by level through its HSS form, or densely.
 *
 * After Li, Liao, Liu and Jiang (2015), section 4.2. */
#ifndef TS_SWEEP_H
#define TS_SWEEP_H

#include "expand/output.h"
#include "hss/form.h"

/* Levels `from` up to `to`, from >= to >= 1, depth first. */
void ts_hss_upsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                    struct ts_columns *table);

/* Levels `from` down to `to`, depth first. The leaves' level forms the result. */
void ts_hss_downsweep(const struct ts_hss *form, enum ts_side side, int64_t from, int64_t to,
                      struct ts_columns *table, const struct ts_output *output);

void ts_dense_product(const struct ts_generators *generators, struct ts_columns *table,
                      const struct ts_output *output);

#endif
