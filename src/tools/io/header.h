/* The titles and the header before a table's first row, and the columns that follow from them. */
#ifndef IO_HEADER_H
#define IO_HEADER_H

#include "io/row.h"

/* Positions, or -1. */
struct columns {
    int64_t count, index, d, e;
    bool named; /* by a header */
};

struct preamble {
    struct columns header; /* the latest line that names an index, d or e */
    int64_t header_line;
    /* The latest title that may be a row with a damaged number. */
    int64_t suspect_line, suspect_fields, suspect_numbers;
};

/* Whether a row before the data is a title or a header; if so, takes note of it. */
bool skip_title(struct preamble *preamble, const struct row *row, int64_t line);

/* For a first row with this many fields. Where the file states its order, a row cannot go missing
 * unseen, so no title is suspect. */
bool choose_columns(const struct preamble *preamble, const struct source *source, int64_t fields,
                    bool counted, struct columns *columns);

#endif
