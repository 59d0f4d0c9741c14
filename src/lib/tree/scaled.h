/* The matrix as the solver works on it. */
#ifndef TS_TREE_SCALED_H
#define TS_TREE_SCALED_H

#include "base/scalar.h"

struct ts_scaled_band {
    double *entries;
    int64_t width;
};

/* Entry (i, j), for j <= i <= j + width. */
static inline ts_scalar *ts_scaled_at(struct ts_scaled_band band, int64_t i, int64_t j)
{
    return (ts_scalar *)band.entries + j * band.width + i;
}

/* Each unreduced block has a scale of its own: entry i is the caller's times 2^-exponent[i], less
 * shift[i] on the diagonal. A ring or a band has one exponent for all rows. */
struct ts_scaled_matrix {
    int64_t n;
    int64_t width;              /* of a band, and else 0 */
    int64_t terms;              /* of a band's tear, at most */
    int64_t parts;              /* of an entry */
    double *entries;            /* ts_scaled_size doubles, in the structure's own layout */
    struct ts_scaled_band mass; /* a pencil's B, at the end of those; or else of width 0 */
    double *scratch;            /* for a band's tears: 2 width + 1 numbers a row */
    double *d, *e;              /* where that is two diagonals; e[i] is exactly 0 between blocks */
    int32_t *coupled;           /* bounds the rank of a tear after row i; 0 between blocks */
    double *shift;
    double *scale; /* of each row: see ts_row_scales */
    int16_t *exponent;
    bool closed;     /* a link joins the last row to the first */
    double corner;   /* that link */
    double twist[2]; /* and its phase, if that is complex */
    double rho;      /* of a rank-one problem */
};

static inline int64_t ts_scaled_size(const struct ts_scaled_matrix *m)
{
    return m->parts * m->n *
           ((m->width > 1 ? m->width + 1 : 2) + (m->mass.width > 0 ? m->mass.width + 1 : 0));
}

#endif
