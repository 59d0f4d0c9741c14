#include "hss/panel.h"

#include "base/error.h"

#include <string.h>

/* A merge holds its input, its output and the sweeps' results. Untouched columns cost nothing. */
static int64_t usual_capacity(int64_t n)
{
    return 3 * n + n / 2 + TS_LEAF_ORDER;
}

/* An odd number of cache lines spreads the columns over all cache sets. */
static int64_t stride_for(int64_t rows)
{
    return (ts_ceil_div(rows, TS_ROW_GROUP) | 1) * TS_ROW_GROUP;
}

int64_t ts_panel_bytes(int64_t n, int64_t max_rows)
{
    return (usual_capacity(n) * (stride_for(max_rows) + 2) + 4 * n) * (int64_t)sizeof(double);
}

static tristar_status grow(struct ts_panel *panel, int64_t extra)
{
    const int64_t capacity = panel->capacity + extra;
    struct ts_block tables;
    if (panel->chunk_count == TS_POOL_CHUNKS)
        return TS_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory: a panel outgrew its pool");
    if (!ts_block_acquire(&tables, 2 * capacity, sizeof(double *), panel->home))
        return TRISTAR_ERROR_MEMORY;
    if (!ts_block_acquire(&panel->chunks[panel->chunk_count], extra * panel->stride, sizeof(double),
                          panel->home)) {
        ts_block_release(&tables);
        return TRISTAR_ERROR_MEMORY;
    }
    if (panel->spare_count > 0)
        memcpy(tables.start, panel->spare, (size_t)panel->spare_count * sizeof *panel->spare);
    ts_block_release(&panel->tables);
    panel->tables = tables;
    panel->spare = tables.start;
    panel->slot = panel->spare + capacity;
    panel->capacity = capacity;
    panel->chunk_count++;
    return TRISTAR_OK;
}

tristar_status ts_panel_create(struct ts_panel *panel, const struct ts_kernels *kernels, int64_t n,
                               int64_t max_rows, int home)
{
    *panel =
        (struct ts_panel){.kernels = kernels, .n = n, .stride = stride_for(max_rows), .home = home};
    if (!ts_block_acquire(&panel->lists, panel->stride + 4 * n, sizeof(double), home))
        return TRISTAR_ERROR_MEMORY;
    panel->zero = memset(panel->lists.start, 0, (size_t)panel->stride * sizeof(double));
    panel->column = (double **)(panel->zero + panel->stride);
    panel->list = panel->column + n;
    return grow(panel, usual_capacity(n));
}

void ts_panel_free(struct ts_panel *panel)
{
    for (int i = 0; i < panel->chunk_count; i++)
        ts_block_release(&panel->chunks[i]);
    ts_block_release(&panel->tables);
    ts_block_release(&panel->lists);
}

void ts_panel_reset(struct ts_panel *panel, int64_t rows)
{
    panel->rows = rows;
    panel->height = ts_round_up(rows, TS_ROW_GROUP);
    panel->spare_count = panel->issued = panel->announced = 0;
    panel->chunk = -1;
    panel->next = panel->end = panel->zero;
    memset(panel->column, 0, (size_t)panel->n * sizeof *panel->column);
}

tristar_status ts_panel_reserve(struct ts_panel *panel, int64_t count)
{
    const int64_t missing = count - (panel->capacity - panel->issued + panel->spare_count);
    return missing > 0 ? grow(panel, ts_max(missing, panel->capacity / 2)) : TRISTAR_OK;
}
