#include "expand/store.h"

#include "base/random.h"

enum { TRANSPOSED_COLUMNS = 64, FILLED_COLUMNS = 512 };

/* The kernel does 32 flops for each filled entry. */
enum { FILL_MULTIPLY_ADDS = 16 };

static void store_rows(const struct ts_columns *table, const int64_t *order, int64_t count,
                       double *to, int64_t ld)
{
    for (int64_t first = 0; first < count; first += TRANSPOSED_COLUMNS) {
        const int64_t width = ts_min(TRANSPOSED_COLUMNS, count - first);
        const double *columns[TRANSPOSED_COLUMNS];
        for (int64_t j = 0; j < width; j++) {
            const double *column = table->column[order[first + j]];
            columns[j] = column ? column : table->zero;
        }
        table->kernels->transpose(table->rows, width, columns, to + first, ld);
    }
}

/* The kernel takes together neighbours in a row, or else nonzero columns that lie alike in their
 * cache lines, as every `period`-th does. Returns how many it took. */
static int64_t fill_columns(const struct ts_expansion *x, const struct ts_columns *table,
                            struct ts_fill fill, struct ts_range columns,
                            const struct ts_matrix *to)
{
    struct ts_eigenvector vectors[FILLED_COLUMNS];
    const int64_t period =
        to->row_major ? 1 : TS_ROW_GROUP / ts_min(to->ld & -to->ld, TS_ROW_GROUP);
    int64_t taken = 0;
    fill.vectors = vectors;
    for (int64_t first = columns.first; first < columns.first + period; first++)
        for (int64_t j = first; j < columns.end; j += period) {
            const int64_t c = x->order[j];
            if (table->column[c] || to->row_major)
                vectors[fill.count++] =
                    (struct ts_eigenvector){table->column[c] ? table->column[c] : table->zero,
                                            x->filling.value[c], ts_matrix_at(to, 0, j)};
            if (table->column[c] && !to->row_major)
                table->column[c] = table->zero; /* as an output leaves it */
            if (fill.count == FILLED_COLUMNS || j + period >= columns.end) {
                table->kernels->fill(&fill);
                taken += fill.count;
                fill.count = 0;
            }
        }
    return taken;
}

/* Each panel starts at another column, so that workers do not all wait for the same fresh page. */
static void store_with_filling(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                               struct ts_range stored, struct ts_columns *table,
                               const struct ts_matrix *to)
{
    const struct ts_fill fill = {.height = rows->height,
                                 .expanded = rows->expanded,
                                 .rows = x->target.rows,
                                 .matrix = x->filling.matrix,
                                 .row_factor = x->row_factor,
                                 .first = stored.first,
                                 .end = stored.end,
                                 .step = to->row_major ? to->ld : 1};
    const int64_t anywhere =
        (int64_t)(ts_random_bits((uint64_t)stored.first) % (uint64_t)x->target.column_count);
    const int64_t start = anywhere - anywhere % FILLED_COLUMNS;
    int64_t columns =
        fill_columns(x, table, fill, (struct ts_range){start, x->target.column_count}, to);
    columns += fill_columns(x, table, fill, (struct ts_range){0, start}, to);
    const int64_t expanded = ts_rows_place(rows, stored.end) - ts_rows_place(rows, stored.first);
    table->multiply_adds += FILL_MULTIPLY_ADDS * (stored.end - stored.first - expanded) * columns;
}

static void scale_up(const struct ts_columns *table, const struct ts_matrix *to)
{
    table->kernels->fence();
    for (int64_t j = 0; j < table->n; j++)
        for (int64_t i = 0; i < table->rows; i++)
            *ts_matrix_at(to, i, j) *= TS_HEADROOM;
}

void ts_store_panel(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                    struct ts_range stored, struct ts_columns *table, double *buffer)
{
    const struct ts_matrix to =
        x->target.consume ? (struct ts_matrix){buffer, table->n, true}
                          : (struct ts_matrix){ts_matrix_at(&x->target.matrix, stored.first, 0),
                                               x->target.matrix.ld, x->target.matrix.row_major};
    const bool filled = ts_rows_are_filled(rows);
    if (filled)
        store_with_filling(x, rows, stored, table, &to);
    if (!to.row_major) {
        const struct ts_output output = ts_output_for(x, stored);
        ts_output_columns(table, &output, x->order, x->target.column_count);
    } else if (!filled) {
        store_rows(table, x->order, x->target.column_count, to.data, to.ld);
    }
    if (x->huge)
        scale_up(table, &to);
}
