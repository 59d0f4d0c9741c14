/* Files that appear whole or not at all: they are written under another name, which a failure or a
 * signal removes. A device or a pipe is written through. */
#ifndef IO_OUTPUT_H
#define IO_OUTPUT_H

#include "io/fault.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

struct output {
    const char *path;
    FILE *file;               /* NULL when closed */
    char temporary[PATH_MAX]; /* empty when written through */
    char target[PATH_MAX];    /* the path, with links followed */
};

/* Makes the signals that end the program remove unfinished files first. */
void output_guard_signals(void);

/* Whether the path, which may be NULL, is "-" or the like. */
bool is_standard_output(const char *path);

/* Whatever follows, call output_discard. */
bool output_open(struct output *output, const char *path, struct fault *fault);

/* Opens, for another writer, the temporary file of an output to `path`. */
bool output_join(struct output *output, const char *path, const char *temporary,
                 struct fault *fault);

/* Makes sure that the disk can take a file of this size. */
bool output_reserve(const struct output *output, double bytes, struct fault *fault);

/* For outputs that are not written through. Safe from any thread. */
bool output_write_at(const struct output *output, const void *data, int64_t size, int64_t offset,
                     struct fault *fault);

/* Closes the file, if it is open, and reports any write that failed. */
bool output_close(struct output *output, struct fault *fault);

/* Closes the file and gives it its name. An output that was never opened is left alone. */
bool output_commit(struct output *output, struct fault *fault);

/* Removes the file, unless it has been committed. */
void output_discard(struct output *output);

#endif
