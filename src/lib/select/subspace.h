/* The vectors X of a band's direct method with their residuals R, and the passes over their rows.
 *
 * They lie in panels, one in each lane. Functions that take a void pointer take a struct
 * ts_subspace, and some parts of its rows. */
#ifndef TS_SELECT_SUBSPACE_H
#define TS_SELECT_SUBSPACE_H

#include "select/shifted.h"

struct ts_subspace {
    const struct ts_shifted *shifted; /* the caller's to set */

    int64_t panels, panel_size;
    double *x, *r;  /* the first row of the first panel */
    double *values; /* that the residuals are formed with, for all lanes */
    double *mix;    /* C: see struct ts_ritz */
    int64_t parts, part_size;
    double *sums; /* for each part: the forms of each panel, then X^H B X and X^H R */
    struct ts_block storage;
};

/* The caller releases its storage. It may later keep fewer vectors, if the other lanes are 0. */
tristar_status ts_subspace_create(struct ts_subspace *s, int64_t vectors);
void ts_subspace_keep(struct ts_subspace *s, int64_t vectors);

/* Both find the forms. The first adds the Gram matrices, and the second stores the residuals. */
tristar_status ts_subspace_project(void *subspace, struct ts_range parts);
tristar_status ts_subspace_measure(void *subspace, struct ts_range parts);

/* After either: adds the sums of all parts to those of the first, where the forms are then read. */
void ts_subspace_add_up(const struct ts_subspace *s, bool projected);
double ts_subspace_form(const struct ts_subspace *s, int64_t j, enum ts_form form);

/* X <- X C */
tristar_status ts_subspace_mix(void *subspace, struct ts_range parts);

/* If `folded`, the rows go back to their order before base/fold.h. */
void ts_subspace_store(const struct ts_subspace *s, struct ts_range parts, struct ts_range vectors,
                       const struct ts_matrix *q, bool folded);

#endif
