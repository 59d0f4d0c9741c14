/* Work on memory that the product kernel does on the side, where the arithmetic hides it: fetching
 * what the next HSS node needs, and streaming out what the last one made. Done in bursts, either
 * would stall the core. */
#ifndef TS_ERRANDS_H
#define TS_ERRANDS_H

#include "base/util.h"

enum {
    TS_MAX_FETCHES = 512,
    TS_FETCHES_PER_TILE = 2,
    TS_MAX_STREAMS = 256,
    TS_STREAM_LEAD = 3,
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
    __builtin_prefetch(to + rows - 1, 0, 2);
}

#endif
