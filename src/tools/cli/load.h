/* The matrix that an input names. */
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include "cli/arguments.h"
#include "cli/group.h"

/* With --mass it is a pencil. Refuses a structure that the command does not take. Whatever follows,
 * call matrix_free. */
bool load_input(const struct arguments *args, struct input input, struct matrix *matrix,
                struct fault *fault);

/* The input alone: with the B of a built-in pencil apart, and else with an empty one. */
bool load_parts(const struct arguments *args, struct input input, struct matrix *a,
                struct matrix *b, struct fault *fault);

/* Rank 0 loads it for all. */
bool load_for_group(const struct arguments *args, const struct group *group, struct input input,
                    struct matrix *matrix, struct fault *fault);

/* Without its folder. */
const char *input_name(struct input input);

/* Refuses an --index past the order. */
bool selection_fits(const struct selection *selection, int64_t n, struct fault *fault);

#endif
