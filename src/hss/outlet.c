#include "hss/outlet.h"

enum { STORE_LEAD = 12 };

void ts_let_out(struct ts_panel *panel, const struct ts_outlet *outlet, int64_t column)
{
    panel->kernels->stream(outlet->rows, panel->column[column], ts_outlet_at(outlet, column));
    ts_panel_give_back(panel, panel->column[column]);
    panel->column[column] = panel->zero;
}

void ts_let_all_out(struct ts_panel *panel, const struct ts_outlet *outlet, const int64_t *columns,
                    int64_t count)
{
    for (int64_t j = -STORE_LEAD; j < count; j++) {
        const int64_t ahead = j + STORE_LEAD;
        if (ahead < count && panel->column[columns[ahead]] != panel->zero)
            ts_prepare_store(ts_outlet_at(outlet, columns[ahead]), outlet->rows);
        if (j >= 0 && panel->column[columns[j]] != panel->zero)
            ts_let_out(panel, outlet, columns[j]);
    }
}
