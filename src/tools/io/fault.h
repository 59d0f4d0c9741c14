/* Why the tool stops: an exit status and one line for the user. */
#ifndef IO_FAULT_H
#define IO_FAULT_H

#include "io/text.h"

/* The exit statuses. */
enum outcome {
    OUTCOME_OK = 0,
    OUTCOME_INACCURATE = 1,
    OUTCOME_USAGE = 2,
    OUTCOME_INPUT = 3,
    OUTCOME_MEMORY = 4,
    OUTCOME_OUTPUT = 5,
    OUTCOME_SOLVER = 6,
};

enum { FAULT_SIZE = 1024 };

struct fault {
    enum outcome outcome;
    char message[FAULT_SIZE];
    char note[FAULT_SIZE]; /* what the user should know although the run goes on */
};

__attribute__((format(printf, 3, 4))) void fault_set(struct fault *fault, enum outcome outcome,
                                                     const char *format, ...);

/* Adds to the note. */
__attribute__((format(printf, 2, 3))) void fault_note(struct fault *fault, const char *format, ...);

/* Records the fault and has the value false. */
#define FAIL(...) (fault_set(__VA_ARGS__), false)

#define OUT_OF_MEMORY(fault) FAIL(fault, OUTCOME_MEMORY, "not enough memory")

struct size_text {
    char text[32];
};

/* As in "1.5 GiB". */
struct size_text size_text(double bytes);

#endif
