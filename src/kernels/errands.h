/* Work on memory that the product kernel does on the side, where the arithmetic hides it: fetching
 * what the next HSS node needs, and streaming out what the last one made. Done in bursts, either
 * would stall the core. */
#ifndef TS_ERRANDS_H
#define TS_ERRANDS_H

#include "base/memory.h"

enum {
    TS_MAX_FETCHES = 512,
    TS_FETCHES_PER_TILE = 3,
    TS_MAX_STREAMS = 256,
    TS_STREAM_GROUP = 2,
};

struct ts_stream {
    double *column, *to;
};

struct ts_errands {
    /* Each is as long as a column. Entries past the last are read, and harmless. */
    int64_t fetched, fetch_count;
    const double *fetches[TS_MAX_FETCHES + TS_FETCHES_PER_TILE];
    /* `pace` columns of `rows` entries for each multiply-add. */
    int64_t streamed, stream_count, rows;
    double pace, due;
    struct ts_stream streams[TS_MAX_STREAMS];
};

/* Every column of a large result lies on another page, and may share its first and last cache line
 * with other panels. A store must not be the first to find that out. (Unless it is inlined at once,
 * GCC drops a function that only prefetches.) */
__attribute__((always_inline)) static inline void ts_prepare_store(const double *to, int64_t rows)
{
    __builtin_prefetch(to, 0, 2);
    if ((uintptr_t)(to + rows) % TS_CACHE_LINE != 0)
        __builtin_prefetch(to + rows - 1, 0, 2);
}

/* Before stream i: prepares the next group of stores together, so that their page walks overlap. */
__attribute__((always_inline)) static inline void ts_prepare_streams(const struct ts_errands *e,
                                                                     int64_t i)
{
    if (i % TS_STREAM_GROUP != 0)
        return;
    const int64_t end = ts_min(i + 2 * (int64_t)TS_STREAM_GROUP, e->stream_count);
    for (int64_t k = i > 0 ? i + TS_STREAM_GROUP : 0; k < end; k++)
        ts_prepare_store(e->streams[k].to, e->rows);
}

#endif
