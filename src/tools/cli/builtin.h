/* The matrix that KIND:N names. */
#ifndef CLI_BUILTIN_H
#define CLI_BUILTIN_H

#include "cli/arguments.h"

/* A tridiagonal kind is bidiagonal if the layout says so. Only a pencil creates `mass`. */
bool builtin_create(const struct arguments *args, const char *text, struct matrix *matrix,
                    struct matrix *mass, struct fault *fault);

#endif
