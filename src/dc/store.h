/* A finished panel's way out, in sorted column order. */
#ifndef TS_STORE_H
#define TS_STORE_H

#include "dc/expansion.h"
#include "hss/panel.h"

/* Fills the gaps, and stores the columns that no outlet has. A panel with gaps may go in slices of
 * its rows. Rows for a callback go to `buffer`. */
void ts_store_panel(const struct ts_expansion *x, const struct ts_strip *strip,
                    struct ts_range slice, struct ts_panel *panel, double *buffer);

#endif
