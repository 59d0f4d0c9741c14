/* A panel, and the steps that take it from the leaves to the caller. One struct serves panel after
 * panel. */
#ifndef TS_PANEL_H
#define TS_PANEL_H

#include "expand/columns.h"
#include "expand/expansion.h"

enum ts_step_kind {
    TS_STEP_GATHER,
    TS_STEP_LOAD,    /* the rows of Z, into a merge that has no leaves below it */
    TS_STEP_SUBTREE, /* a whole small subtree */
    TS_STEP_DENSE,
    TS_STEP_UPSWEEP,
    TS_STEP_DOWNSWEEP,
    TS_STEP_STORE,
};

struct ts_step {
    enum ts_step_kind kind;
    int level;
    int64_t node;
    double seconds; /* a rough forecast */
};

struct ts_panel {
    const struct ts_expansion *expansion;
    struct ts_columns table;
    struct ts_panel_rows rows;
    struct ts_range stored; /* the rows of the result that were stored last */
    struct ts_step *steps;
    int64_t step_count, done;
    int64_t filled_rows; /* of all its panels */
    bool merging;        /* the current merge has a nonzero column to work on */
    struct ts_block step_storage, buffer;
};

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_expansion *x, int home);
void ts_panel_free(struct ts_panel *panel);

/* Lists the steps of a panel. The forms must be planned, but need not be built. */
void ts_panel_plan(struct ts_panel *panel, int64_t number);

/* Takes all steps but the last `left`. For a callback, the store step leaves some rows of the panel
 * in `buffer`. */
tristar_status ts_panel_advance(struct ts_panel *panel, int64_t left);

/* After a store step: makes it due again if rows are left, and else clears the steps. */
bool ts_panel_has_more(struct ts_panel *panel);

/* Sets x->flat within a small subtree, wherever that pays, by taking those nodes' own rows through
 * them as a panel. */
tristar_status ts_flatten(const struct ts_expansion *x, int64_t index, struct ts_arena *arena);

#endif
