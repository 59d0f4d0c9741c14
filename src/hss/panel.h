/* A panel of rows on its way up the DC tree, as a table of columns.
 *
 * A column that is known to be zero is NULL, takes no memory and costs no arithmetic. Results go to
 * fresh columns from a pool that hands out the most recently freed, and so still cached, first. */
#ifndef TS_HSS_PANEL_H
#define TS_HSS_PANEL_H

#include "base/memory.h"
#include "kernels/kernels.h"

enum { TS_POOL_CHUNKS = 32 };

struct ts_panel {
    const struct ts_kernels *kernels;
    int64_t n, stride;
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

    struct ts_errands errands;
    int64_t cold_spares; /* those at the bottom, which may have left the cache */
    int64_t announced;   /* columns issued, or prefetched for it */
};

/* The bytes that a panel takes at most, unless its merges have unusually high ranks. */
int64_t ts_panel_bytes(int64_t n, int64_t max_rows);

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_kernels *kernels, int64_t n,
                               int64_t max_rows, int home);
void ts_panel_free(struct ts_panel *panel);

/* Makes all columns zero. */
void ts_panel_reset(struct ts_panel *panel, int64_t rows);

/* The live rows, widened to whole groups. */
static inline struct ts_range ts_panel_band(const struct ts_panel *panel)
{
    return (struct ts_range){panel->live.first / TS_ROW_GROUP * TS_ROW_GROUP,
                             ts_round_up(panel->live.end, TS_ROW_GROUP)};
}

/* Ensures `count` more columns and as many slots. No slot may be in use. */
tristar_status ts_panel_reserve(struct ts_panel *panel, int64_t count);

static inline double *ts_panel_take(struct ts_panel *panel)
{
    if (panel->spare_count > 0)
        return panel->spare[--panel->spare_count];
    if (panel->end - panel->next < panel->stride) {
        const struct ts_block *chunk = &panel->chunks[++panel->chunk];
        panel->next = chunk->start;
        panel->end = panel->next + chunk->size / sizeof(double);
    }
    panel->issued++;
    panel->next += panel->stride;
    return panel->next - panel->stride;
}

static inline void ts_panel_give_back(struct ts_panel *panel, double *column)
{
    if (column)
        panel->spare[panel->spare_count++] = column;
}

#endif
