/* The steps that take a panel from the leaves to the caller, and which of them cores may share. */
#ifndef TS_EXPAND_STEPS_H
#define TS_EXPAND_STEPS_H

#include "expand/expansion.h"

enum ts_step_kind {
    TS_STEP_LOAD,    /* the rows of Z, into a merge that has no leaves below it */
    TS_STEP_SUBTREE, /* a whole small subtree */
    TS_STEP_DENSE,
    TS_STEP_ROTATE, /* before the sweeps of a merge, whose form must be built by then */
    TS_STEP_UPSWEEP,
    TS_STEP_DOWNSWEEP,
    TS_STEP_STORE,
};

struct ts_step {
    enum ts_step_kind kind;
    int level;
    int64_t node;
    int64_t slices; /* by subtrees of a form, or by columns in a store; that changes no sum */
    double seconds; /* a rough forecast */
};

struct ts_steps {
    struct ts_step *at; /* NULL to count them */
    int64_t count;
};

/* A store ends the phase, and all of it can be cut. So it may have this many times the slices of a
 * sweep. */
enum { TS_STORE_SLICES = 4 };

/* How far a panel's steps are cut. */
struct ts_cutting {
    int64_t most_slices;
    double least_seconds; /* of a slice */
};

/* The forms need not be built yet. */
void ts_steps_list(struct ts_steps *steps, const struct ts_expansion *x,
                   const struct ts_panel_rows *rows, const struct ts_cutting *cutting);

/* Whether `next` goes on with the same sweep, in as many slices. */
static inline bool ts_step_continues(const struct ts_step *step, const struct ts_step *next)
{
    return next->kind == step->kind && next->node == step->node && next->slices == step->slices;
}

#endif
