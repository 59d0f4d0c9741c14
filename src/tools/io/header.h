/* What the names of a table's columns or rows, or of an archive's members, say of them. */
#ifndef IO_HEADER_H
#define IO_HEADER_H

#include "io/row.h"

enum { MOST_NAMES = 64, NAME_SIZE = 64 };

struct header {
    int64_t count;
    /* Positions, or -1. `mirror` is a second off-diagonal, and `imaginary` the part of e or of a
     * triplet's value. */
    int64_t index, d, e, mirror, imaginary, corner, row, column;
    int64_t others; /* names that mean nothing */
    bool named;     /* it has both d and e */
    bool exact;     /* and under their usual names, with nothing added */
    bool lettered;  /* a, b and c: as a rule the sub-, main and superdiagonal */
    bool numbered;  /* the names only count the columns, as V1 and V2 do */
    bool indexed;   /* the first is empty, and so heads the labels of the rows */
    bool sentence;
    char names[MOST_NAMES][NAME_SIZE];
    /* Of a line of text: */
    int64_t line;
    enum separator separator;
};

/* If the layout picks d and e, only those count. */
struct header header_of(const char *const *names, int64_t count, const struct layout *layout);

/* Empty if there is none, or it is not kept. */
const char *header_name(const struct header *header, int64_t position);

/* Whether it names a row and a column, and not just letters the columns of a square. */
bool names_triplets(const struct header *header);

/* Whether a name is that of a subdiagonal, or else of a superdiagonal. */
bool names_side(const char *name, bool lower);

/* Whether a name goes on from b, e or beta, as that of a further diagonal might. */
bool names_next_letter(const char *name);

/* Whether a name, beside those of d and e, may be that of more of the matrix. */
bool names_more(const char *name);

/* The position that pick `which` of the layout gives by number, or -1. */
int64_t picked_position(const struct layout *layout, int which);

#endif
