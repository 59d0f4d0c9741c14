/* The generate command. */
#ifndef CLI_GENERATE_H
#define CLI_GENERATE_H

#include "cli/program.h"

bool command_generate(const struct arguments *args, struct fault *fault);

#endif
