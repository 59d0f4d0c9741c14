#include "base/memory.h"

#include "base/error.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_ENTRIES = 512,
    SMALLEST_CACHED = 1 << 14,
};

static struct cache {
    pthread_mutex_t lock;
    int count;
    size_t bytes, limit;
    struct ts_block blocks[CACHE_ENTRIES]; /* oldest first */
} cache = {.lock = PTHREAD_MUTEX_INITIALIZER, .limit = TS_RESTING_CACHE};

static void *allocate(int64_t count, size_t size, size_t alignment)
{
    size_t bytes = 0;
    void *start = NULL;
    if (__builtin_mul_overflow(ts_max(count, 1), size, &bytes) || bytes > PTRDIFF_MAX / 2 ||
        posix_memalign(&start, alignment, bytes) != 0) {
        ts_set_error("not enough memory: cannot allocate %.0f bytes", (double)count * (double)size);
        return NULL;
    }
    return start;
}

void *ts_alloc(int64_t count, size_t size)
{
    return allocate(count, size, TS_CACHE_LINE);
}

void *ts_alloc_zero(int64_t count, size_t size)
{
    void *start = ts_alloc(count, size);
    return start ? memset(start, 0, (size_t)count * size) : NULL;
}

static struct ts_block take_cached(int index)
{
    const struct ts_block block = cache.blocks[index];
    cache.count--;
    cache.bytes -= block.size;
    memmove(&cache.blocks[index], &cache.blocks[index + 1],
            (size_t)(cache.count - index) * sizeof block);
    return block;
}

static bool reuse(struct ts_block *block, size_t bytes, int home)
{
    pthread_mutex_lock(&cache.lock);
    int best = -1;
    for (int i = 0; i < cache.count; i++) {
        const struct ts_block *cached = &cache.blocks[i];
        if (cached->home == home && cached->size >= bytes && cached->size / 2 <= bytes &&
            (best < 0 || cached->size < cache.blocks[best].size))
            best = i;
    }
    if (best >= 0)
        *block = take_cached(best);
    pthread_mutex_unlock(&cache.lock);
    return best >= 0;
}

bool ts_block_acquire(struct ts_block *block, int64_t count, size_t size, int home)
{
    size_t bytes = 0;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes >= SMALLEST_CACHED &&
        reuse(block, bytes, home))
        return true;
    const bool huge = bytes >= TS_HUGE_PAGE;
    *block =
        (struct ts_block){allocate(count, size, huge ? TS_HUGE_PAGE : TS_CACHE_LINE), bytes, home};
    if (block->start && huge)
        madvise(block->start, bytes, MADV_HUGEPAGE);
    return block->start != NULL;
}

/* Called with the lock held. */
static void trim(size_t bytes, int count)
{
    while (cache.count > count || (cache.count > 0 && cache.bytes > bytes))
        free(take_cached(0).start);
}

void ts_block_release(struct ts_block *block)
{
    if (block->start && block->size >= SMALLEST_CACHED) {
        pthread_mutex_lock(&cache.lock);
        if (block->size <= cache.limit) {
            trim(cache.limit - block->size, CACHE_ENTRIES - 1);
            cache.blocks[cache.count++] = *block;
            cache.bytes += block->size;
            block->start = NULL;
        }
        pthread_mutex_unlock(&cache.lock);
    }
    free(block->start);
    *block = (struct ts_block){0};
}

void ts_block_cache_limit(size_t bytes)
{
    pthread_mutex_lock(&cache.lock);
    cache.limit = bytes;
    trim(bytes, CACHE_ENTRIES);
    pthread_mutex_unlock(&cache.lock);
}

void ts_block_cache_lock(bool locked)
{
    (locked ? pthread_mutex_lock : pthread_mutex_unlock)(&cache.lock);
}
