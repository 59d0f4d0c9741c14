/* Some eigenvectors of a Hermitian matrix, from those of the real one. */
#ifndef SOLVE_HERMITIAN_H
#define SOLVE_HERMITIAN_H

#include "solve/run.h"

/* The real vectors fill the first half of the array, and the complex ones then all of it. */
bool hermitian_turn_vectors(const struct run *run);

#endif
