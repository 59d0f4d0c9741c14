/* The matrix as the solver works on it. */
#ifndef TS_TREE_SCALED_H
#define TS_TREE_SCALED_H

#include <stdint.h>

enum ts_structure { TS_TRIDIAGONAL, TS_RING, TS_BAND, TS_BIDIAGONAL, TS_RANK_ONE };

/* Each unreduced block has a scale of its own: entry i is the caller's times 2^-exponent[i], less
 * shift[i] on the diagonal. A ring or a band has one exponent for all rows. */
struct ts_scaled_matrix {
    enum ts_structure structure;
    int64_t n;
    double *d, *e; /* e[i] is exactly 0 between blocks; of a band, that is all they tell */
    double *shift;
    double *scale; /* of each row: see ts_row_scales */
    int16_t *exponent;
    double corner; /* of a ring */
    int64_t width; /* of a band */
    double *band;
};

/* Entry (i, j) of a band, for j <= i <= j + width. */
static inline double *ts_scaled_entry(const struct ts_scaled_matrix *m, int64_t i, int64_t j)
{
    return m->band + j * m->width + i;
}

#endif
