/* What the bounds from probes prove: that a selection missed nothing, and how many eigenvalues lie
 * below a value. */
#ifndef TS_SELECT_PROOF_H
#define TS_SELECT_PROOF_H

#include "select/iteration.h"

/* Whether the cuts show that each converged value is the eigenvalue of its index. */
bool ts_is_complete(const struct ts_iteration *s);

/* If not, plans a round of probes that should show it. */
tristar_status ts_plan_proof(const struct ts_iteration *s, struct ts_slicing *slicing);

/* If that fails too, a few eigenvalues may be too near to the wanted ones for any count. This makes
 * them wanted as well, and returns false if there are none or too many. */
bool ts_want_neighbours(const struct ts_iteration *s, struct ts_slicing *slicing);

enum { TS_COUNT_PROBES = TS_MOST_LANES };

/* Where to count for an end of the caller's range. An eigenvalue within rounding error of the end
 * counts as equal to it, so that a computed one may serve as an end. */
double ts_count_end(const struct ts_shifted *s, double end);

/* Plans that many probes there and around it. */
void ts_plan_count(const struct ts_shifted *s, double end, struct ts_probe *probes);

/* The indices of the eigenvalues that they leave on either side of it, as a rule none. All before
 * them are below it, and all after them above. */
struct ts_range ts_doubtful(const struct ts_shifted *s, const struct ts_probe *probes);

#endif
