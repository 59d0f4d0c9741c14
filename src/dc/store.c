#include "dc/store.h"

#include "base/random.h"

enum { TRANSPOSED_COLUMNS = 64, FILLED_COLUMNS = 512 };

/* The kernel does 32 flops for each entry of a gap. */
enum { FILL_MULTIPLY_ADDS = 16 };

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

/* The kernel takes together neighbours in a row, or else nonzero columns that lie alike in their
 * cache lines, as every `period`-th does. Returns how many it took. */
static int64_t fill_columns(const struct ts_expansion *x, const struct ts_panel *panel,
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
            const int64_t c = x->factorization->order[j];
            if (panel->column[c] || to->row_major)
                vectors[fill.count++] =
                    (struct ts_eigenvector){panel->column[c] ? panel->column[c] : panel->zero,
                                            x->gaps.value[c], ts_matrix_at(to, 0, j)};
            if (panel->column[c] && !to->row_major)
                panel->column[c] = panel->zero; /* as an outlet leaves it */
            if (fill.count == FILLED_COLUMNS || j + period >= columns.end) {
                panel->kernels->fill(&fill);
                taken += fill.count;
                fill.count = 0;
            }
        }
    return taken;
}

/* Each panel starts at another column, so that workers do not all wait for the same fresh page. */
static void store_with_gaps(const struct ts_expansion *x, const struct ts_strip *strip,
                            struct ts_range slice, struct ts_panel *panel,
                            const struct ts_matrix *to)
{
    const struct ts_fill fill = {.height = strip->height,
                                 .expanded = strip->expanded,
                                 .rows = x->rows,
                                 .matrix = x->gaps.matrix,
                                 .first = slice.first,
                                 .end = slice.end,
                                 .step = to->row_major ? to->ld : 1};
    const int64_t anywhere = (int64_t)(ts_random_bits((uint64_t)slice.first) % (uint64_t)panel->n);
    const int64_t start = anywhere - anywhere % FILLED_COLUMNS;
    int64_t columns = fill_columns(x, panel, fill, (struct ts_range){start, panel->n}, to);
    columns += fill_columns(x, panel, fill, (struct ts_range){0, start}, to);
    const int64_t expanded = ts_strip_place(strip, slice.end) - ts_strip_place(strip, slice.first);
    panel->multiply_adds += FILL_MULTIPLY_ADDS * (slice.end - slice.first - expanded) * columns;
}

void ts_store_panel(const struct ts_expansion *x, const struct ts_strip *strip,
                    struct ts_range slice, struct ts_panel *panel, double *buffer)
{
    const struct ts_matrix to = x->consume
                                    ? (struct ts_matrix){buffer, panel->n, true}
                                    : (struct ts_matrix){ts_matrix_at(&x->matrix, slice.first, 0),
                                                         x->matrix.ld, x->matrix.row_major};
    const bool gapped = ts_strip_has_gaps(strip);
    if (gapped)
        store_with_gaps(x, strip, slice, panel, &to);
    if (!to.row_major) {
        const struct ts_outlet outlet = ts_outlet_for(x, slice);
        ts_let_all_out(panel, &outlet, x->factorization->order, panel->n);
    } else if (!gapped) {
        store_rows(panel, x->factorization->order, to.data, to.ld);
    }
}
