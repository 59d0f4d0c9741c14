/* A caller's symmetric or Hermitian matrix whose diagonals may go on into its corners. */
#ifndef TS_STRUCTURES_CORNERS_H
#define TS_STRUCTURES_CORNERS_H

#include "structures/structures.h"

struct ts_diagonals {
    struct ts_band band;
    struct ts_band links; /* of a tridiagonal matrix or a ring, whose diagonal alone is in `band` */
    bool corners;         /* its rows count modulo n, and that matters */
};

static inline const struct ts_band *ts_off_diagonals(const struct ts_diagonals *m)
{
    return m->links.diagonal ? &m->links : &m->band;
}

/* The real (0) or imaginary (1) part of entry (j + k, j). */
static inline double ts_diagonals_entry(const struct ts_diagonals *m, int64_t j, int64_t k,
                                        int64_t part)
{
    if (k > m->band.width || (j + k >= m->band.n && !m->corners))
        return 0;
    return (part ? ts_band_imaginary : ts_band_entry)(k > 0 ? ts_off_diagonals(m) : &m->band, j, k);
}

/* Leaves out its outer diagonals of zeros. */
tristar_status ts_check_periodic_band(const tristar_matrix *a, struct ts_diagonals *m);

/* Of order 1 or more. `folded` is a lower band in `storage`, which is the caller's to release. */
tristar_status ts_fold(const struct ts_diagonals *m, struct ts_block *storage,
                       tristar_matrix *folded);

#endif
