/* A finished panel's way out, in sorted column order. */
#ifndef TS_STORE_H
#define TS_STORE_H

#include "dc/expansion.h"
#include "hss/outlet.h"

/* For some rows of a column-major result. */
static inline struct ts_outlet ts_outlet_for(const struct ts_expansion *x, struct ts_range rows)
{
    return (struct ts_outlet){x->matrix.data + rows.first, rows.end - rows.first, x->matrix.ld,
                              x->factorization->position};
}

/* Fills the gaps, and stores the columns that no outlet has. A panel with gaps may go in slices of
 * its rows. Rows for a callback go to `buffer`. */
void ts_store_panel(const struct ts_expansion *x, const struct ts_strip *strip,
                    struct ts_range slice, struct ts_panel *panel, double *buffer);

#endif
