/* The vectors' block orthogonalisation, X <- X R^-1 with X^T X = R^T R. Functions that take a range
 * take a struct ts_direct, and some parts of its rows.
 *
 * It runs in tasks, where LAPACK's dpotrf would wake OpenBLAS's threads, and make the bits depend
 * on them. */
#ifndef TS_SELECT_ORTHOGONAL_H
#define TS_SELECT_ORTHOGONAL_H

#include "select/direct.h"

tristar_status ts_form_gram(void *state, struct ts_range parts);

/* Sets the departure, and leaves R^-1 - I in `gram`. Returns false if the vectors are dependent. */
bool ts_factor_gram(struct ts_direct *direct);

tristar_status ts_orthogonalise(void *state, struct ts_range parts);

/* Into the caller's matrix. */
tristar_status ts_store_vectors(void *state, struct ts_range parts);

#endif
