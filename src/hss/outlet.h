/* A panel's finished columns, into a column-major result. */
#ifndef TS_HSS_OUTLET_H
#define TS_HSS_OUTLET_H

#include "hss/panel.h"

/* Column c goes to `rows` entries from start + position[c] * ld. The last merge of a panel uses it
 * while each column is still in cache. */
struct ts_outlet {
    double *start;
    int64_t rows, ld;
    const int64_t *position;
};

static inline double *ts_outlet_at(const struct ts_outlet *outlet, int64_t column)
{
    return outlet->start + outlet->position[column] * outlet->ld;
}

/* Stores a column and gives it back. The panel's table then has `zero` in its place. */
void ts_let_out(struct ts_panel *panel, const struct ts_outlet *outlet, int64_t column);

/* The same for each of `columns` that is not out yet. */
void ts_let_all_out(struct ts_panel *panel, const struct ts_outlet *outlet, const int64_t *columns,
                    int64_t count);

#endif
