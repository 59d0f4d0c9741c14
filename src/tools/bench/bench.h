/* The bench command: solvers side by side on each matrix, with every answer checked. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "cli/program.h"

bool command_bench(const struct arguments *args, struct fault *fault);

#endif
