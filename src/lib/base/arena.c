#include "base/arena.h"

/* The largest chunk is one huge page, so that one that comes back from the cache has no fresh part.
 */
enum { SMALLEST_CHUNK = 1 << 12, LARGEST_CHUNK = TS_HUGE_PAGE - TS_CACHE_LINE };

/* Under AddressSanitizer each allocation gets a chunk of its own, so that overruns are seen. */
#ifdef __SANITIZE_ADDRESS__
static const bool isolate = true;
#else
static const bool isolate = false;
#endif

struct ts_arena_chunk {
    _Alignas(TS_CACHE_LINE) struct ts_block block;
    struct ts_arena_chunk *older;
};

void ts_arena_init(struct ts_arena *arena, int64_t expected, int home)
{
    *arena = (struct ts_arena){.chunk_size = ts_clamp(expected, SMALLEST_CHUNK, LARGEST_CHUNK),
                               .home = home};
    pthread_mutex_init(&arena->lock, NULL);
}

static char *add_chunk(struct ts_arena *arena, int64_t bytes)
{
    struct ts_block block;
    if (!ts_block_acquire(&block, bytes + (int64_t)sizeof(struct ts_arena_chunk), 1, arena->home))
        return NULL;
    if (arena->place)
        arena->place(block.start, block.size, true);
    struct ts_arena_chunk *chunk = block.start;
    *chunk = (struct ts_arena_chunk){block, arena->chunks};
    arena->chunks = chunk;
    return (char *)(chunk + 1);
}

static char *take(struct ts_arena *arena, int64_t bytes)
{
    if (isolate || bytes > arena->chunk_size / 2)
        return add_chunk(arena, bytes);
    bytes = ts_round_up(bytes, TS_CACHE_LINE);
    if (!arena->next || arena->end - arena->next < bytes) {
        char *start = add_chunk(arena, arena->chunk_size);
        if (!start)
            return NULL;
        arena->next = start;
        arena->end = start + arena->chunk_size;
    }
    return ts_carve(&arena->next, bytes, 1);
}

void *ts_arena_alloc(struct ts_arena *arena, int64_t count, size_t size)
{
    pthread_mutex_lock(&arena->lock);
    void *start = take(arena, count * (int64_t)size);
    pthread_mutex_unlock(&arena->lock);
    return start;
}

void ts_arena_destroy(struct ts_arena *arena)
{
    while (arena->chunks) {
        struct ts_block block = arena->chunks->block;
        arena->chunks = arena->chunks->older;
        if (arena->place)
            arena->place(block.start, block.size, false);
        ts_block_release(&block);
    }
    pthread_mutex_destroy(&arena->lock);
}

void ts_arenas_init(struct ts_arenas *arenas, int64_t expected)
{
    for (int home = 0; home <= TS_SHARED_HOME; home++)
        ts_arena_init(&arenas->at[home], expected, home);
}

void ts_arenas_destroy(struct ts_arenas *arenas)
{
    for (int home = 0; home <= TS_SHARED_HOME; home++)
        ts_arena_destroy(&arenas->at[home]);
}
