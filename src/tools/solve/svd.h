/* The work of the svd command. */
#ifndef SOLVE_SVD_H
#define SOLVE_SVD_H

#include "solve/run.h"

/* Leaves the singular values in w, and U and V in the order of their files. */
bool svd_compute(struct run *run);

#endif
