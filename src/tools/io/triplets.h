/* The layout with an entry in each row: its row, its column and its value. */
#ifndef IO_TRIPLETS_H
#define IO_TRIPLETS_H

#include "io/reading.h"

/* Whether the header or Octave's comments say that it is this one. */
bool states_triplets(const struct view *v);

void offer_triplets(const struct view *v);

#endif
