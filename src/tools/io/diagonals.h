/* The reading that takes some of the vectors for diagonals. */
#ifndef IO_DIAGONALS_H
#define IO_DIAGONALS_H

#include "io/reading.h"

/* Positions are those of vectors, or -1. */
struct diagonals {
    int64_t count;
    int64_t at[MOST_PICKS]; /* of d, e and so on; */
    int64_t step;           /* or, unless this is 0, each lies so far from the one before */
    int64_t mirror;         /* of the e on the other side, which further ones follow outwards */
    int64_t imaginary, corner, index;
    bool above; /* e is the superdiagonal */
    bool sided; /* names tell the two triangles apart, so that they may differ */
    enum joins joins, mirror_joins;
    bool told; /* the offer has its flags and its words already */
};

/* With nothing but d and e. */
struct diagonals pair_at(int64_t d, int64_t e);

void offer_diagonals(const struct view *v, struct offer offer, struct diagonals x);

/* For each row that e may join its own to, by the layout or else by its padding. */
void offer_joinings(const struct view *v, struct offer offer, struct diagonals x);

/* The same with a mirror, whose padding may be at either end too. */
void offer_mirrored(const struct view *v, struct offer offer, struct diagonals x);

#endif
