/* Eigenvectors by inverse iteration. Each function takes a struct ts_direct, and some of its
 * vectors.
 *
 * LAPACK's dstein takes the vectors of a cluster one after another, where these are independent. */
#ifndef TS_SELECT_INVERSE_H
#define TS_SELECT_INVERSE_H

#include "select/direct.h"

/* The first round makes the vectors, and later ones improve them. */
tristar_status ts_iterate(void *state, struct ts_range vectors);

tristar_status ts_measure_residuals(void *state, struct ts_range vectors);

#endif
