#include "hss/rotate.h"

enum { ROTATION_LEAD = 6 };

/* A rotation has no arithmetic to hide errands in, so it prefetches for itself. */
__attribute__((always_inline)) static inline void
prepare(const struct ts_panel *panel, const struct ts_rotation *r, const struct ts_outlet *outlet)
{
    const double *const pair[] = {panel->column[r->deflated], panel->column[r->kept]};
    for (int c = 0; c < 2; c++)
        for (int64_t i = 0; pair[c] && i < panel->height; i += TS_ROW_GROUP)
            __builtin_prefetch(pair[c] + i);
    if (outlet && (pair[0] || pair[1]))
        ts_prepare_store(ts_outlet_at(outlet, r->deflated), outlet->rows);
}

void ts_rotate_columns(const struct ts_rotation *rotations, int64_t count, struct ts_panel *panel,
                       const struct ts_outlet *outlet)
{
    for (const struct ts_rotation *r = rotations; r < rotations + count; r++) {
        if (r + ROTATION_LEAD < rotations + count)
            prepare(panel, r + ROTATION_LEAD, outlet);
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
}
