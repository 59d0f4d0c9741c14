#include "dc/transfer.h"

#include "kernels/multiply.h"

#include <string.h>

enum { TRANSPOSED_COLUMNS = 64, PREFETCH_DISTANCE = 16 };

void ts_transfer_in(const struct ts_expansion *x, struct ts_range range, struct ts_panel *panel)
{
    ts_panel_reset(panel, range.end - range.first);
    const int64_t step = x->matrix.row_major ? x->matrix.ld : 1;
    for (int64_t j = 0; x->update && j < panel->n; j++) {
        const double *from = ts_matrix_at(&x->matrix, range.first, j);
        double *column = panel->column[j] = ts_panel_take(panel);
        if (step == 1 && j + PREFETCH_DISTANCE < panel->n)
            for (int64_t i = 0; i < panel->rows; i += TS_ROW_GROUP)
                __builtin_prefetch(ts_matrix_at(&x->matrix, range.first + i, j + PREFETCH_DISTANCE),
                                   0, 2);
        if (step == 1)
            memcpy(column, from, (size_t)panel->rows * sizeof *from);
        for (int64_t i = 0; step != 1 && i < panel->rows; i++)
            column[i] = from[i * step];
        for (int64_t i = panel->rows; i < panel->height; i++)
            column[i] = 0;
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

void ts_transfer_leaf(const struct ts_expansion *x, struct ts_range range,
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
    const int64_t first = ts_max(range.first, ts_expansion_locate(x, leaf->first));
    const int64_t end = ts_min(range.end, ts_expansion_locate(x, leaf->end));
    for (int64_t j = 0; j < size; j++) {
        memset(columns[j], 0, (size_t)panel->height * sizeof(double));
        for (int64_t i = first; i < end; i++)
            columns[j][i - range.first] =
                leaf->vectors[(x->rows ? x->rows[i] : i) - leaf->first + j * size];
    }
}

static void store_rows(const struct ts_panel *panel, const int64_t *order, double *to, int64_t ld)
{
    for (int64_t first = 0; first < panel->n; first += TRANSPOSED_COLUMNS) {
        const int64_t width = ts_min(TRANSPOSED_COLUMNS, panel->n - first);
        const double *columns[TRANSPOSED_COLUMNS];
        for (int64_t j = 0; j < width; j++) {
            const double *column = panel->column[order[first + j]];
            columns[j] = column ? column : panel->zero;
        }
        panel->kernels->transpose(panel->rows, width, columns, to + first, ld);
    }
}

static void store_columns(const struct ts_panel *panel, const int64_t *order, double *to,
                          int64_t ld)
{
    for (int64_t j = 0; j < panel->n; j++) {
        const int64_t ahead = j + PREFETCH_DISTANCE;
        if (ahead < panel->n && panel->column[order[ahead]] != panel->zero)
            ts_prepare_store(to + ahead * ld, panel->rows);
        const double *column = panel->column[order[j]];
        if (column != panel->zero)
            panel->kernels->stream(panel->rows, column ? column : panel->zero, to + j * ld);
    }
}

void ts_transfer_out(const struct ts_expansion *x, struct ts_range range,
                     const struct ts_panel *panel, double *buffer)
{
    const int64_t *order = x->factorization->order;
    if (x->consume)
        store_rows(panel, order, buffer, panel->n);
    else if (x->matrix.row_major)
        store_rows(panel, order, ts_matrix_at(&x->matrix, range.first, 0), x->matrix.ld);
    else
        store_columns(panel, order, ts_matrix_at(&x->matrix, range.first, 0), x->matrix.ld);
}
