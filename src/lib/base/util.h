/* Index arithmetic and the clock. */
#ifndef TS_UTIL_H
#define TS_UTIL_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

struct ts_range {
    int64_t first, end;
};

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

static inline double ts_between(double x, double low, double high)
{
    return ts_smaller(ts_larger(x, low), high);
}

/* The nearest double in (low, high]. */
static inline double ts_into_range(double x, double low, double high)
{
    return x > low ? ts_smaller(x, high) : nextafter(low, INFINITY);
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

/* Integers in the order of the doubles that they stand for. Halving a range of them finds an
 * exponent as fast as a digit. */
static inline int64_t ts_rank_of(double x)
{
    int64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static inline double ts_ranked(int64_t rank)
{
    const int64_t bits = rank < 0 ? -rank : rank;
    double x = 0;
    memcpy(&x, &bits, sizeof x);
    return rank < 0 ? -x : x;
}

/* For qsort, on doubles. */
static inline int ts_ascending(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

struct ts_keyed {
    double value;
    int64_t index;
};

/* For qsort. Equal values keep the order of their indices. */
static inline int ts_by_value(const void *first, const void *second)
{
    const struct ts_keyed *a = first;
    const struct ts_keyed *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

static inline double ts_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
