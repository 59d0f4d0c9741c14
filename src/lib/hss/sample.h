/* ADC2's random samples.
 *
 * The paper multiplies the whole matrix by random vectors and subtracts each node's own part,
 * which leaves that part's rounding error in the sample. Here the multipole sum leaves the part
 * out instead: the same sample, accurate relative to its own size. */
#ifndef TS_HSS_SAMPLE_H
#define TS_HSS_SAMPLE_H

#include "hss/basis.h"

/* Estimates the rank, and with it the number of samples, and draws the random vectors. */
tristar_status ts_sample_plan(struct ts_hss *form);

/* Forms their multipole moments at the poles, or at the roots. */
tristar_status ts_sample_charge(struct ts_hss *form, bool at_poles);

/* rows[i] = `samples` random combinations of row i of the block. Beyond form->samples there are no
 * moments, and the sum goes term by term. */
tristar_status ts_sample_block(const struct ts_compression *block, int64_t samples,
                               double *const *rows);

#endif
