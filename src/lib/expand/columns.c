#include "expand/columns.h"

#include "base/error.h"
#include "plan/workspaces.h"

#include <string.h>

static tristar_status grow(struct ts_columns *table, int64_t extra)
{
    const int64_t capacity = table->capacity + extra;
    struct ts_block tables;
    if (table->chunk_count == TS_POOL_CHUNKS)
        return TS_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory: a panel outgrew its pool");
    if (!ts_block_acquire(&tables, 2 * capacity, sizeof(double *), table->home))
        return TRISTAR_ERROR_MEMORY;
    if (!ts_block_acquire(&table->chunks[table->chunk_count], extra * table->longest_stride,
                          sizeof(double), table->home)) {
        ts_block_release(&tables);
        return TRISTAR_ERROR_MEMORY;
    }
    if (table->spare_count > 0)
        memcpy(tables.start, table->spare, (size_t)table->spare_count * sizeof *table->spare);
    ts_block_release(&table->tables);
    table->tables = tables;
    table->spare = tables.start;
    table->slot = table->spare + capacity;
    table->capacity = capacity;
    table->chunk_count++;
    return TRISTAR_OK;
}

tristar_status ts_columns_create(struct ts_columns *table, const struct ts_kernels *kernels,
                                 struct ts_range used, int64_t max_rows, int home)
{
    const int64_t n = used.end;
    *table = (struct ts_columns){.kernels = kernels,
                                 .n = n,
                                 .used = used,
                                 .longest_stride = ts_column_stride(max_rows),
                                 .home = home,
                                 .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!ts_block_acquire(&table->lists, table->longest_stride + 4 * n, sizeof(double), home))
        return TRISTAR_ERROR_MEMORY;
    table->zero = memset(table->lists.start, 0, (size_t)table->longest_stride * sizeof(double));
    table->column = (double **)(table->zero + table->longest_stride);
    table->list = table->column + n;
    return grow(table, ts_usual_columns(used.end - used.first));
}

void ts_columns_free(struct ts_columns *table)
{
    for (int i = 0; i < table->chunk_count; i++)
        ts_block_release(&table->chunks[i]);
    ts_block_release(&table->tables);
    ts_block_release(&table->lists);
}

void ts_columns_reset(struct ts_columns *table, int64_t rows)
{
    table->rows = rows;
    table->stride = ts_column_stride(rows);
    table->height = ts_round_up(rows, TS_ROW_GROUP);
    table->spare_count = table->issued = table->announced = 0;
    table->chunk = -1;
    table->next = table->end = table->zero;
    memset(table->column + table->used.first, 0,
           (size_t)(table->used.end - table->used.first) * sizeof *table->column);
}

tristar_status ts_columns_reserve(struct ts_columns *table, int64_t count)
{
    const int64_t missing = count - (table->capacity - table->issued + table->spare_count);
    return missing > 0 ? grow(table, ts_max(missing, table->capacity / 8)) : TRISTAR_OK;
}

void ts_columns_open_slice(struct ts_columns *slice, struct ts_columns *whole, int64_t first,
                           double *spare[TS_SLICE_SPARES])
{
    *slice = (struct ts_columns){.kernels = whole->kernels,
                                 .n = whole->n,
                                 .stride = whole->stride,
                                 .rows = whole->rows,
                                 .height = whole->height,
                                 .live = whole->live,
                                 .column = whole->column,
                                 .slot = whole->slot,
                                 .list = whole->list + first,
                                 .zero = whole->zero,
                                 .spare = spare,
                                 .next = whole->zero,
                                 .end = whole->zero,
                                 .whole = whole};
}

void ts_columns_close_slice(struct ts_columns *slice)
{
    ts_columns_balance(slice, 0);
}

/* Columns come and go at the bottom, so those that are in cache stay on top. */
void ts_columns_balance(struct ts_columns *slice, int64_t count)
{
    struct ts_columns *whole = slice->whole;
    const int64_t kept = ts_min(count, slice->spare_count);
    const int64_t surplus = slice->spare_count - kept;
    pthread_mutex_lock(&whole->lock);
    for (int64_t i = 0; i < surplus; i++)
        ts_columns_give_back(whole, slice->spare[i]);
    memmove(slice->spare + (count - kept), slice->spare + surplus, (size_t)kept * sizeof(double *));
    for (int64_t i = count - kept - 1; i >= 0; i--)
        slice->spare[i] = ts_columns_take(whole);
    whole->multiply_adds += slice->multiply_adds;
    pthread_mutex_unlock(&whole->lock);
    slice->multiply_adds = 0;
    slice->cold_spares = ts_max(slice->cold_spares + count - slice->spare_count, 0);
    slice->spare_count = count;
}
