/* One function for each layout. It proposes its readings of a view, if that may have the layout. */
#ifndef IO_OFFERS_H
#define IO_OFFERS_H

#include "io/reading.h"

void offer_picked(const struct view *v); /* by --columns or --rows */
void offer_named(const struct view *v);
void offer_three_diagonals(const struct view *v);
void offer_pair(const struct view *v);
void offer_pair_among_more(const struct view *v);
void offer_square(const struct view *v);
void offer_both_triangles(const struct view *v);
void offer_lower_band(const struct view *v);
void offer_upper_band(const struct view *v);
void offer_triplets(const struct view *v);

/* Whether the header, or Octave's comments, say that it has triplets. */
bool states_triplets(const struct view *v);

#endif
