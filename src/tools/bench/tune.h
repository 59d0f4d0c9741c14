/* The tune command: sweeps one setting after another, each from the best values before it. */
#ifndef BENCH_TUNE_H
#define BENCH_TUNE_H

#include "cli/program.h"

bool command_tune(const struct arguments *args, struct fault *fault);

#endif
