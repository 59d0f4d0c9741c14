/* The bytes of an input, and its lines in UTF-8 whatever the encoding and the line ends. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "io/fault.h"
#include "io/layout.h"

#include <stdint.h>
#include <stdio.h>

enum { MAX_LINE = 1 << 20, SOURCE_HEAD = 264 };

struct source {
    FILE *file;
    const char *name;
    double memory; /* available, in bytes */
    const struct layout *layout;
    struct fault *fault;

    unsigned char head[SOURCE_HEAD]; /* the first bytes, read ahead to tell the format */
    size_t head_size, head_used;
    int unit; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian, after_return;

    char *line;
    char *copy;          /* room to cut up the line, */
    const char **fields; /* and for its fields, */
    int32_t *tabs;       /* and for the count of tabs before each */
    size_t room;
    int64_t line_number;
    bool line_ended; /* and not just cut off by the end of the input */
};

/* Reads the head; the members above it are the caller's to set. */
bool source_open(struct source *source);
void source_close(struct source *source);

bool source_starts_with(const struct source *source, const char *magic);

/* Returns the bytes read. A read error sets the fault. */
size_t source_read(struct source *source, void *to, size_t size);

/* Returns false at the end, or with the fault set. */
bool source_next_line(struct source *source);

/* Records an input fault, which names the source and, unless it is 0, the line. */
__attribute__((format(printf, 3, 4))) void source_fault(const struct source *source, int64_t line,
                                                        const char *format, ...);

#define REJECT_AT(source, line, ...) (source_fault(source, line, __VA_ARGS__), false)
#define REJECT(source, ...) REJECT_AT(source, (source)->line_number, __VA_ARGS__)

#endif
