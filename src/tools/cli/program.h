/* What a program does around its commands. */
#ifndef CLI_PROGRAM_H
#define CLI_PROGRAM_H

#include "cli/arguments.h"
#include "cli/group.h"

typedef bool (*command_fn)(const struct arguments *args, const struct group *group,
                           struct fault *fault);

struct program {
    const char *name, *help;
    command_fn dispatch;
    const struct group *group;
};

/* The flags of solve, for a program's help. */
extern const char solve_help[];

/* Parses, dispatches, reports a fault once, and returns the exit status. */
int program_run(const struct program *program, int argc, char **argv);

/* Prints the fault's note and clears it, unless it is kept for --stats=json. */
void show_note(const struct arguments *args, struct fault *fault);

/* Reports a failed write to standard output. */
bool flush_standard_output(struct fault *fault);

#endif
