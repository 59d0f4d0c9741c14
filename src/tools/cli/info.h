/* The info command. */
#ifndef CLI_INFO_H
#define CLI_INFO_H

#include "cli/program.h"

bool command_info(const struct arguments *args, struct fault *fault);

#endif
