/* A panel times the matrix of a merge: level by level through its HSS form, or densely.
 *
 * After Li, Liao, Liu and Jiang (2015), section 4.2. */
#ifndef TS_SWEEP_H
#define TS_SWEEP_H

#include "expand/output.h"
#include "hss/form.h"

/* Some levels of a sweep, which go depth first. A slice has whole subtrees of the form's tree:
 * their count is a power of two, and at most that of the nodes on level `upper`. */
struct ts_sweep {
    const struct ts_hss *form;
    enum ts_side side;
    int64_t upper, lower; /* levels; the top is 0 */
    struct ts_slice slice;
    struct ts_columns *table;
    const struct ts_output *output; /* for the result, which the leaves' level forms; may be NULL */
};

/* The most columns that both sweeps hold beside the merge's own, in so many slices. */
int64_t ts_sweep_columns(const struct ts_hss *form, int64_t slices);

/* It never reaches level 0. */
void ts_hss_upsweep(const struct ts_sweep *sweep);
void ts_hss_downsweep(const struct ts_sweep *sweep);

void ts_dense_product(const struct ts_generators *generators, struct ts_columns *table,
                      const struct ts_output *output);

#endif
