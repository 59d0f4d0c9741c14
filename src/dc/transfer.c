#include "dc/transfer.h"

#include "kernels/multiply.h"

#include <string.h>

enum { PREFETCH_DISTANCE = 16 };

static void load_column(const struct ts_matrix *matrix, int64_t row, int64_t j,
                        const struct ts_panel *panel)
{
    const double *from = ts_matrix_at(matrix, row, j);
    double *column = panel->column[j];
    if (matrix->row_major) {
        for (int64_t i = 0; i < panel->rows; i++)
            column[i] = from[i * matrix->ld];
    } else {
        for (int64_t i = 0; j + PREFETCH_DISTANCE < panel->n && i < panel->rows; i += TS_ROW_GROUP)
            __builtin_prefetch(from + i + PREFETCH_DISTANCE * matrix->ld, 0, 2);
        memcpy(column, from, (size_t)panel->rows * sizeof *from);
    }
    for (int64_t i = panel->rows; i < panel->height; i++)
        column[i] = 0;
}

void ts_transfer_in(const struct ts_expansion *x, const struct ts_strip *strip,
                    struct ts_panel *panel)
{
    ts_panel_reset(panel, strip->height);
    for (int64_t j = 0; x->update && j < panel->n; j++) {
        panel->column[j] = ts_panel_take(panel);
        load_column(&x->matrix, strip->range.first, j, panel);
    }
}

int64_t ts_leaf_product(const struct ts_kernels *kernels, const struct ts_node *leaf,
                        bool transposed, int64_t height, double *const *in, double *const *out)
{
    const int64_t size = ts_node_size(leaf);
    double row_major[TS_LEAF_ORDER * TS_LEAF_ORDER];
    for (int64_t i = 0; !transposed && i < size; i++)
        for (int64_t j = 0; j < size; j++)
            row_major[i * size + j] = leaf->vectors[i + j * size];
    return ts_multiply(kernels,
                       &(struct ts_multiplication){.height = height,
                                                   .width = size,
                                                   .stored_count = size,
                                                   .stored_ld = size,
                                                   .stored_in = in,
                                                   .stored = transposed ? leaf->vectors : row_major,
                                                   .out = out});
}

void ts_transfer_leaf(const struct ts_expansion *x, const struct ts_strip *strip,
                      const struct ts_node *leaf, struct ts_panel *panel)
{
    const int64_t size = ts_node_size(leaf);
    double **columns = panel->column + leaf->first;
    double *in[TS_LEAF_ORDER] = {0};
    for (int64_t j = 0; j < size; j++) {
        in[j] = columns[j];
        columns[j] = ts_panel_take(panel);
    }
    if (x->update) {
        panel->multiply_adds +=
            panel->rows * ts_leaf_product(panel->kernels, leaf, false, panel->height, in, columns);
        for (int64_t j = 0; j < size; j++)
            ts_panel_give_back(panel, in[j]);
        return;
    }
    for (int64_t j = 0; j < size; j++)
        memset(columns[j], 0, (size_t)panel->height * sizeof(double));
    const struct ts_range own = ts_strip_rows_of(x, strip, leaf);
    for (int64_t k = own.first; k < own.end; k++) {
        const int64_t i = ts_strip_has_gaps(strip) ? strip->expanded[k] : strip->range.first + k;
        const double *row = leaf->vectors + ((x->rows ? x->rows[i] : i) - leaf->first);
        for (int64_t j = 0; j < size; j++)
            columns[j][k] = row[j * size];
    }
}
