/* The stage that makes real eigenvectors those of a Hermitian matrix: row i times phase i. */
#ifndef TS_CALL_PHASES_H
#define TS_CALL_PHASES_H

#include "call/stages.h"

struct ts_phases {
    struct ts_loop_stage loop;
    struct ts_target
        target;     /* the real result lies in the first half of each line of the complex one */
    double *phases; /* of its rows; the caller's to free */
};

/* A real problem, or a target without rows, gets no stage. */
tristar_status ts_add_phases(struct ts_call *call, struct ts_phases *s,
                             const struct ts_problem *problem, const struct ts_target *target);

#endif
