/* Collects the entries of a square matrix, which must turn out symmetric and tridiagonal, but for
 * rounding noise. */
#ifndef IO_BAND_H
#define IO_BAND_H

#include "io/matrix.h"
#include "io/source.h"

struct band {
    const struct source *source;
    struct tridiagonal *matrix;
    bool mirrored;  /* one triangle stands for both */
    bool adds;      /* an entry given twice is their sum */
    double epsilon; /* of the entries' type, if that is coarser than double */
    struct band_row *rows;
    double noise; /* the most that band_finish has dropped */
};

/* The members above `rows` are the caller's to set. Whatever follows, call band_free. */
bool band_start(struct band *band, int64_t rows, int64_t columns);

/* i and j count from 0, and are in range. */
bool band_add(struct band *band, int64_t i, int64_t j, double value);

/* Leaves a note if it drops noise. */
bool band_finish(struct band *band);
void band_free(struct band *band);

#endif
