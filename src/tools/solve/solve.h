/* The solve and svd commands: plan for the memory there is, compute, check and write. */
#ifndef SOLVE_SOLVE_H
#define SOLVE_SOLVE_H

#include "cli/program.h"

bool command_solve(const struct arguments *args, const struct group *group, struct fault *fault);

#endif
