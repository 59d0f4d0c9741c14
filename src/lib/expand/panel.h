/* A panel on its way through its steps. One struct serves panel after panel. */
#ifndef TS_PANEL_H
#define TS_PANEL_H

#include "expand/columns.h"
#include "expand/steps.h"

struct ts_panel {
    const struct ts_expansion *expansion;
    struct ts_columns table;
    struct ts_panel_rows rows;
    struct ts_range stored; /* the rows of the result that the store step takes */
    struct ts_steps steps;
    int64_t slices;      /* the most of any step before the store */
    int64_t filled_rows; /* of all its panels */
    bool merging;        /* the current merge has a nonzero column to work on */
    struct ts_block step_storage, buffer;
};

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_expansion *x, int home);
void ts_panel_free(struct ts_panel *panel);

/* Makes it panel `number`, with zeros in its table and a list of its steps. */
void ts_panel_start(struct ts_panel *panel, int64_t number, const struct ts_cutting *cutting);

/* Takes some steps that are not cut, or one slice of some that continue one another. */
tristar_status ts_panel_advance(struct ts_panel *panel, struct ts_range steps,
                                struct ts_slice slice);

/* The store step leaves only some rows in `buffer` for a callback. This moves on to the next ones,
 * and returns false if there are none. */
bool ts_panel_next_rows(struct ts_panel *panel);

/* Sets x->flat within a small subtree, wherever that pays, by taking those nodes' own rows through
 * them as a panel. */
tristar_status ts_flatten(const struct ts_expansion *x, int64_t index, struct ts_arena *arena);

#endif
