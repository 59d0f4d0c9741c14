/* Collects the entries of a square matrix, and finds its structure. It must turn out symmetric or
 * Hermitian, or bidiagonal if the layout says so, but for rounding noise; or else real and
 * tridiagonal, with opposite entries of one sign. Memory grows with the entries that are not zero.
 */
#ifndef IO_BAND_H
#define IO_BAND_H

#include "io/buffer.h"
#include "io/matrix.h"

#include <complex.h>

/* How one triangle stands for both. The last is conjugated, unless an entry is in both. */
enum mirror { NOT_MIRRORED, MIRRORED, NEGATED, CONJUGATED, IF_ONE_SIDED };

struct band {
    const struct source *source;
    struct matrix *matrix;
    enum mirror mirror;
    bool adds;      /* an entry given twice is their sum */
    bool periodic;  /* it is a ring even if its corner is 0 */
    bool symmetric; /* only the agreement of its triangles shows that it is read right */
    double epsilon; /* of the entries' type, if that is coarser than double */
    int64_t n;
    int excess; /* its rows less its columns: 1 or -1 if a bidiagonal matrix has n entries in e */
    struct band_row *rows; /* the three middle diagonals */
    struct buffer outer;   /* the other entries that are not zero */
    double largest;
    double noise; /* the largest that is dropped */
    bool is_complex;
    bool noisy; /* it has too many tiny entries to keep them all */
};

/* The members above `n` are the caller's to set. Whatever follows, call band_free. */
bool band_start(struct band *band, int64_t rows, int64_t columns);

static inline int64_t band_row_count(const struct band *band)
{
    return band->n + (band->excess > 0);
}

static inline int64_t band_column_count(const struct band *band)
{
    return band->n + (band->excess < 0);
}

/* i and j count from 0, and are in range. */
bool band_add(struct band *band, int64_t i, int64_t j, double complex value);

/* Creates the matrix, and leaves a note if it drops noise. */
bool band_finish(struct band *band);
void band_free(struct band *band);

#endif
