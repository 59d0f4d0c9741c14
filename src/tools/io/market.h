/* Matrix Market files: coordinate or array, real, integer, complex or a pattern, and symmetric,
 * Hermitian or general. */
#ifndef IO_MARKET_H
#define IO_MARKET_H

#include "io/matrix.h"
#include "io/source.h"

/* The source's current line is the banner. */
bool read_market(struct source *source, struct matrix *matrix);

#endif
