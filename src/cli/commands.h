/* The commands, and what a program does around them. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/group.h"
#include "cli/request.h"

typedef bool (*command_fn)(const struct request *request, const struct group *group,
                           struct fault *fault);

bool command_solve(const struct request *request, const struct group *group, struct fault *fault);
bool command_bench(const struct request *request, struct fault *fault);
bool command_tune(const struct request *request, struct fault *fault);
bool command_info(const struct request *request, struct fault *fault);
bool command_generate(const struct request *request, struct fault *fault);

/* The paper's Examples 1 and 2; command_bench runs the third itself. */
bool bench_ranks(const struct request *request, struct fault *fault);
bool bench_product(const struct request *request, struct fault *fault);

struct program {
    const char *name, *help;
    command_fn dispatch;
    const struct group *group;
};

/* The flags of solve, for a program's help. */
extern const char solve_help[];

/* Parses, dispatches, reports a fault once, and returns the exit status. */
int program_run(const struct program *program, int argc, char **argv);

/* Reports a failed write to standard output. */
bool flush_standard_output(struct fault *fault);

#endif
