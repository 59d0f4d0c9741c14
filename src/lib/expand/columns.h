/* A panel's entries on their way up the DC tree, as a table of columns.
 *
 * A column that is known to be zero is NULL, takes no memory and costs no arithmetic. Results go to
 * fresh columns from a pool that hands out the most recently freed, and so still cached, first. */
#ifndef TS_COLUMNS_H
#define TS_COLUMNS_H

#include "base/memory.h"
#include "kernels/kernels.h"

#include <pthread.h>

/* A slice holds up to TS_SLICE_SPARES spare columns. More of them take the pool's lock less often,
 * and lie idle. */
enum { TS_POOL_CHUNKS = 32, TS_SLICE_SPARES = 256 };

/* One of `count` slices of a step, which may run at once. */
struct ts_slice {
    int64_t index, count;
};

static inline struct ts_range ts_slice_of(struct ts_slice slice, int64_t total)
{
    return (struct ts_range){total * slice.index / slice.count,
                             total * (slice.index + 1) / slice.count};
}

struct ts_columns {
    const struct ts_kernels *kernels;
    int64_t n, longest_stride, stride;
    struct ts_range used; /* of the n columns */
    int home;
    int64_t rows, height; /* height is rows, padded */
    struct ts_range live; /* the rows that can be nonzero in the current merge */
    double **column;      /* n of them */
    double **slot;        /* the results of sweeps */
    double **list;        /* scratch for 3n pointers */
    double *zero;         /* a column of zeros */
    int64_t multiply_adds;

    double **spare; /* columns given back */
    int64_t spare_count, capacity, issued;
    double *next, *end;
    int chunk, chunk_count;
    struct ts_block chunks[TS_POOL_CHUNKS], tables, lists;

    struct ts_columns *whole; /* of a slice, which takes its columns from that pool */
    pthread_mutex_t lock;     /* of the pool, for its slices */

    struct ts_prefetches prefetches;
    int64_t cold_spares; /* those at the bottom, which may have left the cache */
    int64_t announced;   /* columns issued, or prefetched for it */
};

tristar_status ts_columns_create(struct ts_columns *table, const struct ts_kernels *kernels,
                                 struct ts_range used, int64_t max_rows, int home);
void ts_columns_free(struct ts_columns *table);

/* Makes all columns zero. */
void ts_columns_reset(struct ts_columns *table, int64_t rows);

/* The live rows, widened to whole groups. */
static inline struct ts_range ts_columns_live(const struct ts_columns *table)
{
    return (struct ts_range){table->live.first / TS_ROW_GROUP * TS_ROW_GROUP,
                             ts_round_up(table->live.end, TS_ROW_GROUP)};
}

/* Ensures `count` more columns and as many slots. No slot may be in use. A slice has no pool of its
 * own: the whole reserves what its slices need, and TS_SLICE_SPARES for each. */
tristar_status ts_columns_reserve(struct ts_columns *table, int64_t count);

/* A table for one core's work on columns that no other slice touches. Their number bounds its use
 * of `list`, of which it gets the entries from `first` on. */
void ts_columns_open_slice(struct ts_columns *slice, struct ts_columns *whole, int64_t first,
                           double *spare[TS_SLICE_SPARES]);
void ts_columns_close_slice(struct ts_columns *slice);

/* Makes a slice's spare columns `count`. */
void ts_columns_balance(struct ts_columns *slice, int64_t count);

static inline double *ts_columns_take(struct ts_columns *table)
{
    if (table->spare_count == 0 && table->whole)
        ts_columns_balance(table, TS_SLICE_SPARES / 8);
    if (table->spare_count > 0)
        return table->spare[--table->spare_count];
    if (table->end - table->next < table->stride) {
        const struct ts_block *chunk = &table->chunks[++table->chunk];
        table->next = chunk->start;
        table->end = table->next + chunk->size / sizeof(double);
    }
    table->issued++;
    table->next += table->stride;
    return table->next - table->stride;
}

static inline void ts_columns_give_back(struct ts_columns *table, double *column)
{
    if (table->spare_count == TS_SLICE_SPARES && table->whole)
        ts_columns_balance(table, TS_SLICE_SPARES / 2);
    if (column)
        table->spare[table->spare_count++] = column;
}

#endif
