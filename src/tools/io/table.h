/* A grid, with what comes before its numbers: titles, a header, or a line with the order. */
#ifndef IO_TABLE_H
#define IO_TABLE_H

#include "io/grid.h"
#include "io/header.h"

struct table {
    struct grid grid;
    int64_t first;      /* row of numbers, or -1 */
    int64_t order_row;  /* the row that holds the order alone, or -1 */
    int64_t order;      /* or -1 */
    bool sparse;        /* by Octave's comments, which then give the order */
    int64_t scale_line; /* a title that may state a scale */
    bool labelled;      /* each row of numbers starts with a word */
    /* If not named, it is the last line of words, and may be a title. */
    struct header header;
    /* The latest title that may be a row with a damaged number. */
    int64_t suspect_line, suspect_fields, suspect_numbers;
};

/* Whatever follows, free its grid. */
struct table table_start(const struct source *source);

/* Reads the text, but stops with *market set at the banner of a Matrix Market file. */
bool table_load(struct table *table, struct source *source, bool *market);

/* Whether the row is 0, 1, 2 and so on, as pandas labels columns, or counts those of a square
 * from 1. */
bool table_row_counts(const struct table *table, int64_t row);

/* The one row or column of numbers that the table must be. */
bool table_vector(const struct table *table, struct vector *vector);

#endif
