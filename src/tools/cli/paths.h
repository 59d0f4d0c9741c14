/* What a command's file names must not be. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include "cli/arguments.h"

/* Refuses an output that is also an input or another output, however they are spelled. */
bool paths_are_apart(const struct arguments *args, struct fault *fault);

/* Where solve and svd write the values: NULL if something else has standard output. */
const char *values_path(const struct arguments *args);

/* Leaves a note if the name's extension promises another format than npy, mtx, svg, csv or dat. */
void note_extension(const char *path, const char *format, const char *advice, struct fault *fault);

#endif
