/* What the names of a table's columns or rows, or of an archive's members, say of them. */
#ifndef IO_HEADER_H
#define IO_HEADER_H

#include "io/row.h"

struct header {
    int64_t count;
    int64_t index, d, e, mirror; /* positions, or -1; `mirror` is a second off-diagonal */
    int64_t others;              /* names that mean nothing */
    bool named;                  /* it has both d and e */
    bool exact;                  /* and under their usual names, with nothing added */
    bool lettered;               /* a, b and c: as a rule the sub-, main and superdiagonal */
    bool numbered;               /* the names only count the columns, as V1 and V2 do */
    bool indexed;                /* the first is empty, and so heads the labels of the rows */
    bool sentence;
    char names[2][32]; /* of d and e */
    /* Of a line of text: */
    int64_t line;
    enum separator separator;
};

/* If the layout picks d and e, only those count. */
struct header header_of(const char *const *names, int64_t count, const struct layout *layout);

/* Whether e is named as the subdiagonal. */
bool header_is_lower(const struct header *header);

/* The position that pick `which` of the layout gives by number, or -1. */
int64_t picked_position(const struct layout *layout, int which);

#endif
