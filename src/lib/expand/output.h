/* A panel's finished columns, into a column-major result. */
#ifndef TS_OUTPUT_H
#define TS_OUTPUT_H

#include "expand/columns.h"

/* Column c goes to `rows` entries from start + position[c] * ld. The last merge of a
 * panel uses it while each column is still in cache. */
struct ts_output {
    double *start;
    int64_t rows, ld;
    const int64_t *position;
};

static inline double *ts_output_at(const struct ts_output *output, int64_t column)
{
    return output->start + output->position[column] * output->ld;
}

/* Stores a column and gives it back. The panel's table then has `zero` in its place. */
void ts_output_column(struct ts_columns *table, const struct ts_output *output, int64_t column);

/* The same for each of `columns` that is not out yet. */
void ts_output_columns(struct ts_columns *table, const struct ts_output *output,
                       const int64_t *columns, int64_t count);

#endif
