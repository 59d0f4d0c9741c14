/* The paper's Examples 1 and 2; command_bench runs the third itself. */
#ifndef BENCH_PAPER_H
#define BENCH_PAPER_H

#include "cli/program.h"

bool bench_ranks(const struct arguments *args, struct fault *fault);
bool bench_product(const struct arguments *args, struct fault *fault);

#endif
