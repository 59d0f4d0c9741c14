/* Many allocations, from any thread, that are given back together. */
#ifndef TS_ARENA_H
#define TS_ARENA_H

#include "base/memory.h"

#include <pthread.h>

struct ts_arena {
    pthread_mutex_t lock;
    struct ts_arena_chunk *chunks;
    char *next, *end;
    int64_t chunk_size;
    int home;
    /* If set, chooses the NUMA nodes of each chunk before it is used, and undoes that afterwards.
     */
    void (*place)(void *start, size_t size, bool in_use);
};

/* `expected` is a guess at the bytes that will be asked for. */
void ts_arena_init(struct ts_arena *arena, int64_t expected, int home);
void *ts_arena_alloc(struct ts_arena *arena, int64_t count, size_t size);
void ts_arena_destroy(struct ts_arena *arena);

enum { TS_MAX_DOMAINS = 8, TS_SHARED_HOME = TS_MAX_DOMAINS };

/* An arena for each NUMA domain, and one for what all domains read. */
struct ts_arenas {
    struct ts_arena at[TS_SHARED_HOME + 1];
};

void ts_arenas_init(struct ts_arenas *arenas, int64_t expected);
void ts_arenas_destroy(struct ts_arenas *arenas);

#endif
