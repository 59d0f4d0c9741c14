/* The gauss command: the nodes and weights of a Jacobi matrix. */
#ifndef SOLVE_GAUSS_H
#define SOLVE_GAUSS_H

#include "cli/program.h"

bool command_gauss(const struct arguments *args, struct fault *fault);

#endif
