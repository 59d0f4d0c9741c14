/* The solve command: plans for the memory there is, computes, checks and writes. */
#ifndef SOLVE_SOLVE_H
#define SOLVE_SOLVE_H

#include "cli/program.h"

bool command_solve(const struct arguments *args, const struct group *group, struct fault *fault);

#endif
