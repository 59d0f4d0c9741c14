/* The direct method's steps for singular triplets. Its matrix is Golub and Kahan's, whose vectors
 * hold v and u in turn. The two are kept apart, and each side is orthogonalised on its own: that
 * changes a vector by about eps / (sigma_i + sigma_j) of another, and so a residual by eps.
 *
 * Each function is as its namesake for eigenpairs, and takes a struct ts_direct with `sides`. The
 * parts of its rows are those of V and then those of U. */
#ifndef TS_SELECT_TRIPLETS_H
#define TS_SELECT_TRIPLETS_H

#include "select/direct.h"

tristar_status ts_triplets_allocate(struct ts_direct *direct);
tristar_status ts_triplets_iterate(void *state, struct ts_range triplets);
tristar_status ts_triplets_measure_residuals(void *state, struct ts_range triplets);
tristar_status ts_triplets_form_gram(void *state, struct ts_range parts);
bool ts_triplets_factor_gram(struct ts_direct *direct);
tristar_status ts_triplets_orthogonalise(void *state, struct ts_range parts);
tristar_status ts_triplets_store(void *state, struct ts_range parts);

#endif
