#include "expand/gather.h"

#include "base/error.h"
#include <string.h>

enum { PREFETCH_DISTANCE = 16 };

static void load_column(const struct ts_matrix *matrix, int64_t row, int64_t j, double *column,
                        const struct ts_columns *table)
{
    const double *from = ts_matrix_at(matrix, row, j);
    if (matrix->row_major && matrix->is_complex) {
        for (int64_t i = 0; i < table->rows; i += 2, from += matrix->ld)
            memcpy(column + i, from, 2 * sizeof *from);
    } else if (matrix->row_major) {
        for (int64_t i = 0; i < table->rows; i++)
            column[i] = from[i * matrix->ld];
    } else {
        for (int64_t i = 0; j + PREFETCH_DISTANCE < table->n && i < table->rows; i += TS_ROW_GROUP)
            __builtin_prefetch(from + i + PREFETCH_DISTANCE * matrix->ld, 0, 2);
        memcpy(column, from, (size_t)table->rows * sizeof *from);
    }
    for (int64_t i = table->rows; i < table->height; i++)
        column[i] = 0;
}

tristar_status ts_gather_z(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                           const struct ts_node *node, struct ts_columns *table)
{
    if (!x->target.accumulates)
        return TRISTAR_OK;
    TS_TRY(ts_columns_reserve(table, ts_node_size(node)));
    for (int64_t j = node->first; j < node->end; j++) {
        table->column[j] = ts_columns_take(table);
        load_column(&x->target.matrix, rows->range.first,
                    x->factorization->folded ? ts_unfolded_row(table->n, j) : j, table->column[j],
                    table);
        for (int64_t i = 0; x->huge && i < table->rows; i++)
            table->column[j][i] /= TS_HEADROOM;
        for (int64_t i = 0; x->row_factor && i < table->rows; i++)
            table->column[j][i] *= x->row_factor[j];
    }
    return TRISTAR_OK;
}

void ts_gather_leaf(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                    const struct ts_node *leaf, struct ts_columns *table)
{
    const int64_t size = ts_node_size(leaf);
    double **columns = table->column + leaf->first;
    double *in[TS_LEAF_ORDER] = {0};
    for (int64_t j = 0; j < size; j++) {
        in[j] = columns[j];
        columns[j] = ts_columns_take(table);
    }
    if (x->target.accumulates) {
        table->multiply_adds +=
            table->rows *
            ts_leaf_product(table->kernels,
                            (struct ts_leaf_factor){leaf, x->factorization->is_complex, false},
                            table->height, in, columns);
        for (int64_t j = 0; j < size; j++)
            ts_columns_give_back(table, in[j]);
        return;
    }
    for (int64_t j = 0; j < size; j++)
        memset(columns[j], 0, (size_t)table->height * sizeof(double));
    const int64_t parts = ts_row_parts(x);
    const struct ts_range own = ts_rows_from(x, rows, leaf);
    for (int64_t k = own.first; k < own.end; k++) {
        const int64_t i = ts_rows_are_filled(rows) ? rows->expanded[k] : rows->range.first + k;
        const int64_t row = x->target.rows ? x->target.rows[i] : i;
        /* Rows that are filled take their factors on the way out. */
        const double factor = x->row_factor && !ts_rows_are_filled(rows) ? x->row_factor[row] : 1;
        for (int64_t part = 0; part < parts; part++) {
            const double *entries = leaf->vectors + part * size * size + (row - leaf->first);
            for (int64_t j = 0; j < size; j++)
                columns[j][parts * k + part] = factor * entries[j * size];
        }
    }
}

void ts_gather_row(const struct ts_panel_rows *rows, const struct ts_node *node,
                   struct ts_range roots, struct ts_columns *table)
{
    const struct ts_record *record = &node->record;
    for (int64_t j = roots.first; ts_gather_has_row(rows, node) && j < roots.end; j++) {
        double **column = &table->column[record->column[j]];
        if (!*column)
            *column = memset(ts_columns_take(table), 0, (size_t)table->height * sizeof(double));
        (*column)[node->middle - 1 - rows->range.first] = record->scale[j];
    }
}
