/* Collects the entries of a square matrix, which must turn out symmetric and tridiagonal. */
#ifndef IO_BAND_H
#define IO_BAND_H

#include "io/matrix.h"
#include "io/source.h"

struct band {
    const struct source *source;
    struct tridiagonal *matrix;
    bool mirrored;  /* one triangle stands for both */
    uint8_t *given; /* by row: which of its three entries have come */
    int64_t *line;  /* by row: of its off-diagonal entry */
};

/* The members above `given` are the caller's to set. Whatever follows, call band_free. */
bool band_start(struct band *band, int64_t rows, int64_t columns);

/* i and j count from 0, and are in range. */
bool band_add(struct band *band, int64_t i, int64_t j, double value);

bool band_finish(const struct band *band);
void band_free(struct band *band);

#endif
