/* A pencil's B, which finite elements call the mass, as the tears and leaves of a pencil need it.
 */
#ifndef TS_STRUCTURES_MASS_H
#define TS_STRUCTURES_MASS_H

#include "structures/band.h"

/* B = L L^H, with L(i, i - k) as number i * (width + 1) + k of `factor`. Returns the first row
 * whose pivot is not positive, or else n. */
int64_t ts_cholesky(const struct ts_band *b, double *factor) TS_PER_SCALAR(ts_cholesky);
int64_t ts_cholesky_complex(const struct ts_band *b, double *factor);

/* The rows of a node's half, in their order towards its cut. */
struct ts_band ts_mass_towards_cut(const struct ts_scaled_matrix *m, const struct ts_node *node,
                                   bool lower) TS_PER_SCALAR(ts_mass_towards_cut);

/* Once A is scaled: copies B in, and raises the rows' scales to what a pencil's merges need. */
void ts_load_mass(const struct ts_problem *p, struct ts_scaled_matrix *m)
    TS_PER_SCALAR(ts_load_mass);

/* Rounding may leave a part of B indefinite, if B is singular but for rounding. Each attempt to
 * mend that, from 0 on, adds twice as much to its diagonal as the one before. */
static inline double ts_mass_repair(int attempt)
{
    return ldexp(0x1p-53, attempt);
}

void ts_repair_mass(struct ts_scaled_matrix *m, const struct ts_node *node, int attempt)
    TS_PER_SCALAR(ts_repair_mass);

#endif
