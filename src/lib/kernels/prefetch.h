/* Work on memory that the product kernel does on the side, where the arithmetic hides it: fetching
 * what the next HSS node needs. Done in bursts, it would stall the core. */
#ifndef TS_PREFETCH_H
#define TS_PREFETCH_H

#include "base/util.h"

enum { TS_MAX_FETCHES = 512, TS_FETCHES_PER_TILE = 3 };

struct ts_prefetches {
    /* Each is as long as a column. Entries past the last are read, and harmless. */
    int64_t fetched, fetch_count;
    const double *fetches[TS_MAX_FETCHES + TS_FETCHES_PER_TILE];
};

#endif
