/* A finished panel's way out, in sorted column order. */
#ifndef TS_STORE_H
#define TS_STORE_H

#include "expand/expansion.h"
#include "expand/output.h"

/* For some rows of a column-major result. */
static inline struct ts_output ts_output_for(const struct ts_expansion *x, struct ts_range rows)
{
    return (struct ts_output){x->target.matrix.data + rows.first, rows.end - rows.first,
                              x->target.matrix.ld, x->position};
}

/* Fills rows, and stores the columns that no output has. A panel with filled rows may go
 * in several parts. Rows for a callback go to `buffer`. */
void ts_store_panel(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                    struct ts_range stored, struct ts_columns *table, double *buffer);

#endif
