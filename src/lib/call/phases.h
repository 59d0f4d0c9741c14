/* The vectors of a real form become those of its complex matrix: row i times phase i. */
#ifndef TS_CALL_PHASES_H
#define TS_CALL_PHASES_H

#include "call/stages.h"

/* It starts zeroed. */
struct ts_phases {
    struct ts_loop_stage loop;
    struct ts_target
        target;     /* the real result lies in the first half of each line of the complex one */
    double *phases; /* of its rows; NULL for ones */
    double *rows;   /* of a stream, on their way to its callback */
};

void ts_phases_free(struct ts_phases *s);

/* A problem that is not widened, or a target without a matrix, gets no stage. */
tristar_status ts_add_phases(struct ts_call *call, struct ts_phases *s,
                             const struct ts_problem *problem, const struct ts_target *target);

/* For a stream of a widened problem, puts a callback in the target that hands on complex rows. */
tristar_status ts_widen_stream(struct ts_phases *s, const struct ts_problem *problem,
                               struct ts_target *target);

/* At once, with phases of 1. */
void ts_widen(const struct ts_matrix *q, int64_t rows, int64_t columns);

#endif
