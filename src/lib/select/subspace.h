/* The vectors of a band's direct method. A round corrects each by a solve at a shift of its own,
 * takes the Ritz vectors of them all, and measures their residuals.
 *
 * They lie in panels, one in each lane. Functions that take a range take a struct ts_subspace. */
#ifndef TS_SELECT_SUBSPACE_H
#define TS_SELECT_SUBSPACE_H

#include "select/ritz.h"
#include "select/slicing.h"

struct ts_iterate {
    double shift;
    double growth; /* x^H diag(growth) x in the last solve, over x^H S x */
    bool converged;
};

struct ts_subspace {
    const struct ts_slicing *slicing;
    int64_t count, panels, parts;
    int64_t copies; /* the lanes of each vector in the first solve */
    int round;
    double departure; /* from orthogonality, before the last Ritz step */

    struct ts_bracket *brackets;
    struct ts_iterate *iterates;
    struct ts_ritz_vector *vectors;
    double *grown;
    double *x, *r; /* the first row of the first panel, of the vectors and of their residuals */
    int64_t panel_size;
    double *sums; /* for each part of the rows: the forms of each panel, then two Gram matrices */
    int64_t part_size;
    double *mix;
    void *scratch;
    struct ts_block storage;
};

/* `s` starts zeroed. Whatever follows, free it, which zeroes it again. */
tristar_status ts_subspace_create(struct ts_subspace *s, const struct ts_slicing *slicing);
void ts_subspace_free(struct ts_subspace *s);

/* The steps of a round, in order. The first takes panels, and the others parts of the rows. */
tristar_status ts_subspace_solve(void *subspace, struct ts_range panels);
tristar_status ts_subspace_project(void *subspace, struct ts_range parts);
bool ts_subspace_diagonalise(struct ts_subspace *s); /* false if the vectors are dependent */
tristar_status ts_subspace_mix(void *subspace, struct ts_range parts);
tristar_status ts_subspace_measure(void *subspace, struct ts_range parts);

/* If there are copies, ts_subspace_mix and then this come right after the first solve. */
void ts_subspace_drop_copies(struct ts_subspace *s);

/* Returns true if all pairs have converged, and else prepares the next round. */
bool ts_subspace_judge(struct ts_subspace *s);

/* Some rows of the selected vectors. If `folded`, they go back to the order before base/fold.h. */
void ts_subspace_store(const struct ts_subspace *s, struct ts_range parts,
                       const struct ts_matrix *q, bool folded);

#endif
