/* The Rayleigh-Ritz step, for vectors X that are near eigenvectors already. */
#ifndef TS_SELECT_RITZ_H
#define TS_SELECT_RITZ_H

#include "base/scalar.h"

struct ts_ritz_vector {
    double weight; /* x^H S x / x^H B x: its value's rounding error, in units of rounding */
    double reach;  /* inverse iteration is slow to part it from values that are nearer than this */
};

/* The planes of a matrix are its real and its imaginary part, `ld` by `ld` each. */
struct ts_ritz {
    int64_t count, ld, lanes;
    double *values; /* that R was formed with; afterwards, the Ritz values in order */
    const struct ts_ritz_vector *vectors;
    const double *gram; /* the lower triangles of X^H B X and then of X^H R, by rows */
    double *mix;        /* C, where X C are the Ritz vectors, in panels of `lanes` columns */
    void *scratch;      /* of ts_ritz_bytes */
};

static inline int64_t ts_ritz_bytes(int64_t count, int64_t parts)
{
    return (3 * parts * count + 4) * count * (int64_t)sizeof(double);
}

/* Returns how far X was from orthogonal, as the largest row sum of the cosines. That is infinite if
 * the vectors are dependent, and there is then no result. */
double ts_rayleigh_ritz(const struct ts_ritz *r) TS_PER_SCALAR(ts_rayleigh_ritz);
double ts_rayleigh_ritz_complex(const struct ts_ritz *r);

#endif
