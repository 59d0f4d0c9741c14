/* The reader of each format. */
#ifndef IO_FORMATS_H
#define IO_FORMATS_H

#include "io/matrix.h"
#include "io/source.h"

/* For Matrix Market, the source's current line is the banner. */
bool read_npy(struct source *source, struct tridiagonal *matrix);
bool read_market(struct source *source, struct tridiagonal *matrix);
bool read_table(struct source *source, struct tridiagonal *matrix);

#endif
