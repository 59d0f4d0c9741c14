/* A finished panel's way out, in sorted column order. */
#ifndef TS_STORE_H
#define TS_STORE_H

#include "expand/expansion.h"
#include "expand/output.h"

/* For some rows of a column-major result. */
static inline struct ts_output ts_output_for(const struct ts_expansion *x, struct ts_range rows)
{
    return (struct ts_output){ts_matrix_at(&x->target.matrix, rows.first, 0),
                              ts_row_parts(x) * (rows.end - rows.first), x->target.matrix.ld,
                              x->position};
}

/* Some of a panel's rows, and some of the result's columns. */
struct ts_store {
    const struct ts_expansion *expansion;
    const struct ts_panel_rows *panel;
    struct ts_range rows; /* all of the panel's, unless it has filled rows */
    struct ts_slice slice;
    double *buffer; /* for the rows of a callback */
};

/* Fills rows, and stores the columns that no output has. */
void ts_store_panel(const struct ts_store *store, struct ts_columns *table);

#endif
