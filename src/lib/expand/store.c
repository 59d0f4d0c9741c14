#include "expand/store.h"

#include "base/random.h"

enum { TRANSPOSED_COLUMNS = 64, FILLED_COLUMNS = 512 };

/* The kernel does 32 flops for each filled entry. */
enum { FILL_MULTIPLY_ADDS = 16 };

static void transpose_complex(int64_t rows, int64_t width, const double *const *columns, double *to,
                              int64_t ld)
{
    for (int64_t i = 0; i < rows; i += 2, to += ld)
        for (int64_t j = 0; j < width; j++)
            memcpy(to + 2 * j, columns[j] + i, 2 * sizeof *to);
}

static void store_rows(const struct ts_columns *table, const int64_t *order, struct ts_range range,
                       const struct ts_matrix *to)
{
    for (int64_t first = range.first; first < range.end; first += TRANSPOSED_COLUMNS) {
        const int64_t width = ts_min(TRANSPOSED_COLUMNS, range.end - first);
        const double *columns[TRANSPOSED_COLUMNS];
        for (int64_t j = 0; j < width; j++) {
            const double *column = table->column[order[first + j]];
            columns[j] = column ? column : table->zero;
        }
        (to->is_complex ? transpose_complex : table->kernels->transpose)(
            table->rows, width, columns, ts_matrix_at(to, 0, first), to->ld);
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
            const double *column = table->column[c] ? table->column[c] : table->zero;
            for (int64_t part = 0; (table->column[c] || to->row_major) && part < ts_row_parts(x);
                 part++)
                vectors[fill.count++] = (struct ts_eigenvector){column + part, x->filling.value[c],
                                                                ts_matrix_at(to, 0, j) + part};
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
static void store_with_filling(const struct ts_store *s, struct ts_range columns,
                               struct ts_columns *table, const struct ts_matrix *to)
{
    const struct ts_expansion *x = s->expansion;
    const struct ts_fill fill = {.height = s->panel->height,
                                 .expanded = s->panel->expanded,
                                 .rows = x->target.rows,
                                 .matrix = x->filling.matrix,
                                 .row_factor = x->row_factor,
                                 .row_phase = x->filling.row_phase,
                                 .first = s->rows.first,
                                 .end = s->rows.end,
                                 .step = to->row_major ? to->ld : ts_row_parts(x)};
    const int64_t anywhere = (int64_t)(ts_random_bits((uint64_t)s->rows.first) %
                                       (uint64_t)(columns.end - columns.first));
    const int64_t start = columns.first + anywhere - anywhere % FILLED_COLUMNS;
    int64_t taken = fill_columns(x, table, fill, (struct ts_range){start, columns.end}, to);
    taken += fill_columns(x, table, fill, (struct ts_range){columns.first, start}, to);
    const int64_t expanded =
        ts_rows_place(s->panel, s->rows.end) - ts_rows_place(s->panel, s->rows.first);
    table->multiply_adds += FILL_MULTIPLY_ADDS * (s->rows.end - s->rows.first - expanded) * taken;
}

static void scale_up(const struct ts_columns *table, struct ts_range columns,
                     const struct ts_matrix *to)
{
    const int64_t parts = ts_parts(to->is_complex);
    table->kernels->fence();
    for (int64_t j = columns.first; j < columns.end; j++)
        for (int64_t i = 0; i < table->rows; i++)
            ts_matrix_at(to, i / parts, j)[i % parts] *= TS_HEADROOM;
}

void ts_store_panel(const struct ts_store *s, struct ts_columns *table)
{
    const struct ts_expansion *x = s->expansion;
    const struct ts_target *target = &x->target;
    const struct ts_matrix to =
        target->consume
            ? (struct ts_matrix){s->buffer, ts_row_parts(x) * table->n, true,
                                 x->factorization->is_complex}
            : (struct ts_matrix){ts_matrix_at(&target->matrix, s->rows.first, 0), target->matrix.ld,
                                 target->matrix.row_major, target->matrix.is_complex};
    const struct ts_range groups =
        ts_slice_of(s->slice, ts_ceil_div(target->column_count, TRANSPOSED_COLUMNS));
    const struct ts_range columns = {groups.first * TRANSPOSED_COLUMNS,
                                     ts_min(groups.end * TRANSPOSED_COLUMNS, target->column_count)};
    const int64_t count = columns.end - columns.first;
    const bool filled = ts_rows_are_filled(s->panel);
    if (count == 0)
        return;
    if (filled)
        store_with_filling(s, columns, table, &to);
    if (!to.row_major) {
        const struct ts_output output = ts_output_for(x, s->rows);
        ts_output_columns(table, &output, x->order + columns.first, count);
    } else if (!filled) {
        store_rows(table, x->order, columns, &to);
    }
    if (x->huge)
        scale_up(table, columns, &to);
}
