/* The cells of a text table or of an array, before anything is known of their meaning. */
#ifndef IO_GRID_H
#define IO_GRID_H

#include "io/buffer.h"
#include "io/row.h"

#include <complex.h>

struct grid_row {
    int64_t start, count, line;
    bool trailing, tabbed; /* as in struct row */
    bool ended;            /* by a line end */
};

struct grid {
    const struct source *source;
    int64_t count; /* of rows */
    /* Text: */
    struct buffer text, cells, rows;
    enum separator separator;
    double scale; /* that a line states for all numbers, or 1 */
    /* Or an array, in C order: */
    double *values;
    int64_t width;
    bool is_complex;
    double epsilon; /* of its type */
};

/* Part of a row or a column. */
struct vector {
    const struct grid *grid;
    int64_t row, column, count;
    bool across;
};

/* Takes a copy of the row of the source's current line. */
bool grid_append(struct grid *grid, const struct row *row);
void grid_free(struct grid *grid);

struct grid_row grid_row(const struct grid *grid, int64_t row);

/* Empty if there is no such cell, and for an array. */
const char *grid_text(const struct grid *grid, int64_t row, int64_t column);

/* The column that a spreadsheet would show a cell in, if tabs part them. */
int64_t grid_tabs(const struct grid *grid, int64_t row, int64_t column);

/* From this row to the last. */
struct vector grid_column(const struct grid *grid, int64_t row, int64_t column);

/* From this column to the last cell that has a number. */
struct vector grid_across(const struct grid *grid, int64_t row, int64_t column);

const char *vector_text(struct vector v, int64_t i);

/* NaN if entry i is no number. */
double complex vector_value(struct vector v, int64_t i);

/* Whether entry i is absent, empty, NaN or a mark such as NA. */
bool vector_lacks(struct vector v, int64_t i);

/* Whether entry i is lacking or zero, as the one that an off-diagonal has too many would be. */
bool vector_pads(struct vector v, int64_t i);

/* How many entries are padding, from the start on or from entry n - 1 back; n if all are. */
int64_t vector_padding(struct vector v, int64_t n, bool at_start);

bool vector_is_constant(struct vector v);

/* How many entries count up from 0 or 1. */
int64_t vector_counts_up(struct vector v);

#endif
