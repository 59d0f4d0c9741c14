/* Eigenvectors by inverse iteration. Each function takes a struct ts_direct, and some of its
 * vectors. */
#ifndef TS_SELECT_INVERSE_H
#define TS_SELECT_INVERSE_H

#include "select/direct.h"

/* The first round makes the vectors, and later ones improve them. */
tristar_status ts_iterate(void *state, struct ts_range vectors);

tristar_status ts_measure_residuals(void *state, struct ts_range vectors);

#endif
