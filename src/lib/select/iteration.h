/* Inverse iteration for the wanted pairs of a band. A round corrects each vector by a solve at a
 * shift of its own, takes the Ritz vectors of them all, and measures their residuals:
 *
 *   solve, ts_subspace_project, diagonalise, ts_subspace_mix, ts_subspace_measure, judge */
#ifndef TS_SELECT_ITERATION_H
#define TS_SELECT_ITERATION_H

#include "select/ritz.h"
#include "select/slicing.h"
#include "select/subspace.h"

struct ts_iterate {
    double shift;
    double growth; /* x^H diag(growth) x in the last solve, over x^H S x */
    bool converged;
};

struct ts_iteration {
    const struct ts_slicing *slicing;
    int64_t count;
    int64_t copies; /* the lanes of each vector in the first solve */
    int round;
    double departure; /* from orthogonality, before the last Ritz step */

    struct ts_subspace subspace;
    struct ts_bracket *brackets;
    struct ts_iterate *iterates; /* for all lanes, as is `grown` */
    double *grown;
    struct ts_ritz_vector *vectors;
    void *scratch; /* for the Ritz step */
    struct ts_block storage;
};

/* `s` starts zeroed. Whatever follows, free it, which zeroes it again. */
tristar_status ts_iteration_create(struct ts_iteration *s, const struct ts_slicing *slicing);
void ts_iteration_free(struct ts_iteration *s);

/* Takes a struct ts_iteration, and some panels. */
tristar_status ts_iteration_solve(void *iteration, struct ts_range panels);

/* If there are copies, ts_subspace_mix and then this come right after the first solve. */
void ts_iteration_drop_copies(struct ts_iteration *s);

/* Returns false if the vectors are dependent. */
bool ts_iteration_diagonalise(struct ts_iteration *s);

/* Returns true if all pairs have converged, and else prepares the next round. */
bool ts_iteration_judge(struct ts_iteration *s);

#endif
