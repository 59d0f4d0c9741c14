/* Allocation. Every function that fails here has already recorded the error message. */
#ifndef TS_MEMORY_H
#define TS_MEMORY_H

#include "base/util.h"

enum { TS_CACHE_LINE = 64, TS_HUGE_PAGE = 1 << 21 };

/* count * size bytes on a cache line, to be given back with free(). */
void *ts_alloc(int64_t count, size_t size);
void *ts_alloc_zero(int64_t count, size_t size);

/* A workspace. Touching fresh pages can cost more than the arithmetic done in them, so large blocks
 * ask for huge pages and wait in a cache for the next call. */
struct ts_block {
    void *start;
    size_t size;
    int home; /* a cached block returns only to a caller with the same NUMA home */
};

bool ts_block_acquire(struct ts_block *block, int64_t count, size_t size, int home);
void ts_block_release(struct ts_block *block);

/* The cache's limit while a StarPU serves Tristar, for every four cores if it is Tristar's own,
 * and otherwise. */
enum { TS_WORKING_CACHE = 1 << 29, TS_RESTING_CACHE = 1 << 25 };

/* Frees the oldest blocks that are past the new limit. */
void ts_block_cache_limit(size_t bytes);

/* Around a fork, so that the child finds the cache in order. */
void ts_block_cache_lock(bool locked);

/* The next `count` elements of a buffer that is being divided up. */
static inline void *ts_carve(char **cursor, int64_t count, size_t size)
{
    void *start = *cursor;
    *cursor += (size_t)count * size;
    return start;
}

#endif
