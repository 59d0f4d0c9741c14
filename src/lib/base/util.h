/* Index arithmetic and the clock. */
#ifndef TS_UTIL_H
#define TS_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

static inline int64_t ts_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t ts_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t ts_clamp(int64_t x, int64_t low, int64_t high)
{
    return ts_min(ts_max(x, low), high);
}

static inline int64_t ts_ceil_div(int64_t a, int64_t b)
{
    return (a + b - 1) / b;
}

static inline int64_t ts_round_up(int64_t a, int64_t multiple)
{
    return ts_ceil_div(a, multiple) * multiple;
}

/* fmin and fmax without the library call, for numbers that are not NaN. */
static inline double ts_smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double ts_larger(double a, double b)
{
    return a > b ? a : b;
}

/* The first position of the ascending list that holds `key` or more. */
static inline int64_t ts_lower_bound(const int64_t *list, int64_t count, int64_t key)
{
    int64_t low = 0;
    while (low < count) {
        const int64_t middle = low + (count - low) / 2;
        if (list[middle] < key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* How many entries of the ascending list are at most `key`. */
static inline int64_t ts_count_up_to(const double *list, int64_t count, double key)
{
    int64_t low = 0;
    while (low < count) {
        const int64_t middle = low + (count - low) / 2;
        if (list[middle] <= key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* For qsort, on doubles. */
static inline int ts_ascending(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

static inline double ts_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
