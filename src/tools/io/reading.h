/* One reading of an input: it takes cells into a matrix, and accounts for those that it leaves. */
#ifndef IO_READING_H
#define IO_READING_H

#include "io/band.h"
#include "io/choice.h"
#include "io/table.h"

/* An input's numbers as vectors: the columns or the rows of a table from row `first` on, or arrays.
 */
struct view {
    struct choice *choice;
    const struct layout *layout;
    const struct table *table;
    const struct vector *arrays;
    const struct header *header; /* its names start at vector `shift` */
    int64_t first, count, shift;
    int64_t lead; /* 1 if vector 0 is an index or labels, and else 0 */
    bool across;
    bool labels;        /* the table's first column is known to label its rows */
    int64_t order;      /* that the file states, or -1 */
    struct offer offer; /* what all its readings share */
};

struct vector vector_at(const struct view *v, int64_t k);
int64_t length_of(const struct view *v, int64_t k);
const char *name_at(const struct view *v, int64_t k);

/* The vector under a position of the header, which may be -1. */
int64_t shifted(const struct view *v, int64_t position);

/* "column", "row" or "array". */
const char *vector_kind(const struct view *v);

/* Whether vector k, beside a named d and e, may hold more of the matrix. */
bool may_be_more(const struct view *v, int64_t k);

bool starts_as_index(const struct view *v);

/* An index shows rows that are missing or out of order. */
bool index_holds(const struct view *v, int64_t k);

/* Refuses a table whose cells may have slipped into other columns. Each row must reach column
 * `needed`, and words may spill over past column `last`. */
bool columns_line_up(const struct view *v, int64_t needed, int64_t last);

struct reading {
    const struct view *view;
    struct proposal proposal;
    struct fault fault;
    struct source source;
    struct dialect dialect;
    struct band band;
    struct widths widths;
    const int64_t *taken; /* the vectors that it takes, or NULL for all */
    int taken_count;
    bool is_rival;
};

/* Whatever follows, call reading_propose. */
bool reading_start(struct reading *r, const struct view *v, struct offer offer, int64_t n);
bool reading_start_rectangle(struct reading *r, const struct view *v, struct offer offer,
                             int64_t rows, int64_t columns);

/* Points messages at entry i, and tells whether that ends its line. */
bool reading_locate(struct reading *r, struct vector v, int64_t i);

/* A finite number. `name` and `number` say which entry it is. */
bool reading_cell(struct reading *r, struct vector v, int64_t i, const char *name, int64_t number,
                  double complex *value);

/* Says that it leaves something nonzero unused. */
__attribute__((format(printf, 3, 4))) void reading_leave(struct reading *r, bool excused,
                                                         const char *format, ...);

/* Accounts for the vectors and the lines that it has not taken, and enters the choice. */
void reading_propose(struct reading *r, bool done);

#endif
