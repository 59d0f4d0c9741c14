/* Collects the entries of a square matrix, and finds its structure. It must turn out symmetric or
 * Hermitian, or bidiagonal if the layout says so, but for rounding noise. Memory grows with the
 * entries of the band alone. */
#ifndef IO_BAND_H
#define IO_BAND_H

#include "io/buffer.h"
#include "io/matrix.h"

/* How one triangle stands for both. */
enum mirror { NOT_MIRRORED, MIRRORED, CONJUGATED };

struct band {
    const struct source *source;
    struct matrix *matrix;
    enum mirror mirror;
    bool adds;      /* an entry given twice is their sum */
    double epsilon; /* of the entries' type, if that is coarser than double */
    int64_t n;
    struct band_row *rows; /* the three middle diagonals */
    struct buffer outer;   /* the other entries that are not zero */
    int64_t reach;         /* the farthest from the diagonal that is more than noise so far */
    double largest;
    double noise; /* the most that band_finish has dropped */
    bool is_complex;
};

/* The members above `n` are the caller's to set. Whatever follows, call band_free. */
bool band_start(struct band *band, int64_t rows, int64_t columns);

/* i and j count from 0, and are in range. */
bool band_add(struct band *band, int64_t i, int64_t j, double real, double imaginary);

/* Creates the matrix, and leaves a note if it drops noise. */
bool band_finish(struct band *band);
void band_free(struct band *band);

#endif
