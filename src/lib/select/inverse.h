/* Eigenvectors by inverse iteration. Each function takes a struct ts_direct, and some of its
 * vectors.
 *
 * LAPACK's dstein takes the vectors of a cluster one after another, where these are independent. */
#ifndef TS_SELECT_INVERSE_H
#define TS_SELECT_INVERSE_H

#include "select/direct.h"

/* The first round makes the vectors, and later ones improve them. */
tristar_status ts_iterate(void *state, struct ts_range vectors);

/* The same for vector j alone, in x, with scratch for twice its length. */
void ts_iterate_vector(const struct ts_direct *direct, int64_t j, double *x, double *scratch);

/* n entries of vector j that depend on its index alone. */
void ts_random_start(const struct ts_direct *direct, int64_t j, int64_t n, double *x);

void ts_normalise(int64_t n, double *x);

tristar_status ts_measure_residuals(void *state, struct ts_range vectors);

#endif
