#include "hss/rotate.h"

enum { ROTATION_LEAD = 3 };

void ts_rotate_columns(const struct ts_rotation *rotations, int64_t count, struct ts_panel *panel,
                       const struct ts_outlet *outlet)
{
    for (const struct ts_rotation *r = rotations; r < rotations + count; r++) {
        if (r + ROTATION_LEAD < rotations + count)
            ts_lookahead_pair(panel, r + ROTATION_LEAD);
        double **x = &panel->column[r->deflated];
        double **y = &panel->column[r->kept];
        if (!*x && !*y)
            continue;
        const double *const in[] = {*x ? *x : panel->zero, *y ? *y : panel->zero};
        /* The kept column takes the memory that is in cache already. */
        if (!*y) {
            *y = *x;
            *x = NULL;
        }
        *x = *x ? *x : ts_panel_take(panel);
        panel->kernels->rotate(panel->height, r->c, r->s, in, (double *const[]){*x, *y});
        if (outlet)
            ts_let_out(panel, outlet, r->deflated);
    }
    ts_lookahead_finish(panel);
}
