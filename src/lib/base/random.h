/* Counter-based random numbers: the value depends on the counter alone. */
#ifndef TS_RANDOM_H
#define TS_RANDOM_H

#include <stdint.h>
#include <string.h>

/* SplitMix64's output at position `counter`. */
static inline uint64_t ts_random_bits(uint64_t counter)
{
    uint64_t x = (counter + 1) * 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

/* A fingerprint, to tell whether two processes hold the same bytes. */
static inline uint64_t ts_digest(const void *data, size_t size)
{
    uint64_t digest = size;
    for (size_t done = 0; done < size; done += sizeof digest) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + done,
               size - done < sizeof word ? size - done : sizeof word);
        digest = ts_random_bits(digest ^ word);
    }
    return digest;
}

/* Uniform in (-1, 1). */
static inline double ts_random_uniform(uint64_t counter)
{
    return ((double)(ts_random_bits(counter) >> 12) + 0.5) * 0x1p-51 - 1;
}

#endif
