/* The steps that take one panel from the leaves to the caller. */
#ifndef TS_ROUTE_H
#define TS_ROUTE_H

#include "dc/expansion.h"
#include "hss/panel.h"

enum ts_step_kind {
    TS_STEP_GATHER,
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

struct ts_route {
    const struct ts_expansion *expansion;
    struct ts_panel panel;
    struct ts_strip strip;
    struct ts_range slice; /* the rows of the result that were stored last */
    struct ts_step *steps;
    int64_t step_count, done;
    int64_t filled_rows; /* of all its panels */
    bool merging;        /* the current merge has a nonzero column to work on */
    struct ts_block step_storage, buffer;
};

tristar_status ts_route_create(struct ts_route *route, const struct ts_expansion *x, int home);
void ts_route_free(struct ts_route *route);

/* Lists the steps of a panel. The forms must be planned, but need not be built. */
void ts_route_plan(struct ts_route *route, int64_t panel);

/* Takes all steps but the last `left`. For a callback, the store step leaves a slice of the panel
 * in `buffer`. */
tristar_status ts_route_advance(struct ts_route *route, int64_t left);

/* After a store step: makes it due again if rows are left, and else clears the route. */
bool ts_route_next_slice(struct ts_route *route);

#endif
