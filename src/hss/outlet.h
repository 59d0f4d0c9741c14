/* A panel's columns, out of its last merge and straight into a column-major result. */
#ifndef TS_HSS_OUTLET_H
#define TS_HSS_OUTLET_H

#include "hss/lookahead.h"

/* Where the last merge of a panel puts each column while it is still in cache: column c goes to
 * rows + position[c] * ld. The panel's table then has `zero` in its place. */
struct ts_outlet {
    double *rows;
    int64_t ld;
    const int64_t *position;
};

static inline void ts_let_out(struct ts_panel *panel, const struct ts_outlet *outlet,
                              int64_t column)
{
    if (panel->column[column]) {
        ts_lookahead_stream(panel, panel->column[column],
                            outlet->rows + outlet->position[column] * outlet->ld);
        panel->column[column] = panel->zero;
    }
}

#endif
