/* A table's numbers as vectors, and the reading that takes some of them for d and e. */
#ifndef IO_VIEW_H
#define IO_VIEW_H

#include "io/readings.h"
#include "io/table.h"

/* The rows from `first` on, taken column by column or row by row. */
struct view {
    struct readings *readings;
    const struct table *table;
    const struct grid *grid;
    const struct layout *layout;
    int64_t first, rows, width;
    bool labels; /* the first column is known to label the rows */
    bool across;
    struct offer offer; /* what all its readings share */
};

struct vector vector_at(const struct view *v, int64_t k);

/* Whether vector k has padding where vector `other` has its last entry. */
bool ends_padded(const struct view *v, int64_t k, int64_t other);

bool starts_as_index(const struct view *v);

/* An index shows rows that are missing or out of order. */
bool index_holds(const struct view *v, int64_t k);

/* With d and e at these positions, and a second off-diagonal at `mirror` unless that is -1. */
void offer_at(const struct view *v, int64_t mirror, int64_t d, int64_t e, bool doubtful);

/* If it has that shape, or the user says so. */
void offer_as_square(struct view *v);

#endif
