/* Spectrum slicing: rounds of probes, until the wanted eigenvalues lie in slices from which inverse
 * iteration converges at once. The probes depend only on the matrix and the selection. */
#ifndef TS_SELECT_SLICING_H
#define TS_SELECT_SLICING_H

#include "select/estimate.h"

/* At each end of a selection, so many more pairs may be found because they are near. */
enum { TS_MOST_EXTRA = 8 };

struct ts_slicing {
    const struct ts_shifted *shifted;
    struct ts_range selection;

    struct ts_range wanted; /* the selection, and a few that are too near to leave out */
    int round;
    struct ts_cut *cuts; /* they ascend, from -TS_REACH to TS_REACH */
    int64_t cut_count;
    struct ts_probe *probes; /* those of this round */
    int64_t probe_count;
};

/* Where an eigenvalue lies, and the first shift for its vector. */
struct ts_bracket {
    double low, high, shift;
    double room; /* further shifts may lie so far apart around that one; or 0 */
};

/* Plans the first round, within the caller's range of values if there is one. `s` starts zeroed
 * below the gap. Whatever follows, free it. */
tristar_status ts_slicing_start(struct ts_slicing *s, const double *range);
void ts_slicing_free(struct ts_slicing *s);

/* Makes room for the probes of a round, of which there are none yet. */
tristar_status ts_slicing_reserve(struct ts_slicing *s, int64_t most);

/* Takes a struct ts_slicing, and makes some of the round's probes, one for each lane at most. */
tristar_status ts_slicing_probe(void *slicing, struct ts_range probes);

/* Turns them into cuts. */
tristar_status ts_slicing_cut(struct ts_slicing *s);

/* Plans the next round. It has no probes if all slices are fine. */
tristar_status ts_slicing_refine(struct ts_slicing *s);

/* Then this gives one for each wanted eigenvalue. */
void ts_slicing_brackets(const struct ts_slicing *s, struct ts_bracket *brackets);

/* Shifts keep to this side of their eigenvalues: that of the nearer end of the spectrum. */
static inline double ts_outwards(const struct ts_slicing *s)
{
    return s->selection.first + s->selection.end <= s->shifted->a.n ? -1 : 1;
}

#endif
