#include "io/buffer.h"

#include <stdlib.h>
#include <string.h>

bool buffer_append(struct buffer *b, const void *bytes, size_t size, const struct source *source)
{
    if (!b->bytes || size > b->room - b->size) {
        const size_t room = (b->size + size) / 2 * 3 + 256;
        if ((double)room > source->memory / 2)
            return FAIL(source->fault, OUTCOME_MEMORY,
                        "%s: reading it takes over half of the %s of memory available",
                        source->name, size_text(source->memory).text);
        void *grown = realloc(b->bytes, room);
        if (!grown)
            return OUT_OF_MEMORY(source->fault);
        b->bytes = grown;
        b->room = room;
    }
    memcpy((char *)b->bytes + b->size, bytes, size);
    b->size += size;
    return true;
}
