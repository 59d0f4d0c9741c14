/* Bytes that grow, within the memory that a source may use. */
#ifndef IO_BUFFER_H
#define IO_BUFFER_H

#include "io/source.h"

struct buffer {
    void *bytes; /* to be given back with free() */
    size_t size, room;
};

bool buffer_append(struct buffer *buffer, const void *bytes, size_t size,
                   const struct source *source);

#endif
