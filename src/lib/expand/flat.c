#include "expand/flat.h"

#include "base/error.h"
#include "expand/lookahead.h"
#include "kernels/multiply.h"

/* Q is kept in row-major strips of this many columns, in the order of their use. */
enum { STRIP = 48, LARGEST = 512 };

/* Multiply-adds for a row. Those of a merge count for more, since its entries are formed anew. */
struct work {
    double merged; /* with nothing flattened */
    double least;
    bool flat; /* the top, for that */
};

static struct work work_of(const tristar_factorization *f, int64_t index, double rows)
{
    static const double merge_factor = 1.2;
    const struct ts_node *node = &f->nodes[ts_chain_start(f, index)];
    const double size = (double)ts_node_size(node);
    const double product = (double)ts_parts(f->is_complex) * size * size;
    struct work work = {0};
    if (node->kind == TS_NODE_LEAF)
        work.merged = work.least = product;
    for (int child = 0; node->left >= 0 && child < 2; child++) {
        const struct work below = work_of(f, child ? node->right : node->left, rows);
        work.merged += below.merged;
        work.least += below.least;
    }
    for (; node <= f->nodes + index; node++) {
        const double own = merge_factor * (double)(node->record.count * node->record.count);
        work.merged += own;
        work.least += own;
    }
    /* Its own rows must go through it first. */
    const double flat = product + size * work.merged / rows;
    work.flat = size <= LARGEST && flat < work.least;
    work.least = work.flat ? flat : work.least;
    return work;
}

/* Q starts from the rows of the leaves, which a rank-one problem lacks. */
bool ts_flat_pays(const tristar_factorization *f, int64_t index, int64_t rows)
{
    return f->nodes[f->nodes[index].lowest].kind == TS_NODE_LEAF &&
           work_of(f, index, (double)rows).flat;
}

double *ts_flat_create(const struct ts_columns *table, const struct ts_node *top,
                       struct ts_arena *arena)
{
    const int64_t size = ts_node_size(top);
    double *flat = ts_arena_alloc(arena, table->rows * size, sizeof *flat);
    for (int64_t first = 0; flat && first < size; first += STRIP) {
        const int64_t width = ts_min(STRIP, size - first);
        const double *columns[STRIP];
        for (int64_t j = 0; j < width; j++) {
            const double *column = table->column[top->first + first + j];
            columns[j] = column ? column : table->zero;
        }
        table->kernels->transpose(table->rows, width, columns, flat + first * table->rows, width);
    }
    return flat;
}

tristar_status ts_flat_product(struct ts_flat flat, const struct ts_matrix *ahead,
                               struct ts_columns *table)
{
    const struct ts_node *top = flat.top;
    const int64_t size = ts_node_size(top);
    const int64_t rows = flat.parts * size;
    TS_TRY(ts_columns_reserve(table, size));
    double **out = table->column + top->first;
    double **in = memcpy(table->list, out, (size_t)size * sizeof *in);
    for (int64_t j = 0; j < size; j++)
        out[j] = ts_columns_take(table);
    for (int64_t first = 0; first < size; first += STRIP) {
        const int64_t width = ts_min(STRIP, size - first);
        const int64_t next = first + width;
        const double *strip = flat.entries + first * rows;
        ts_lookahead_array(table, strip + width * rows, ts_min(STRIP, size - next) * rows);
        ts_lookahead_columns(table, out + next, NULL, ts_min(STRIP, size - next));
        for (int64_t j = top->end + first; ahead && j < ts_min(top->end + next, table->n); j++)
            ts_lookahead_array(table, ts_matrix_at(ahead, 0, j), table->rows);
        table->multiply_adds +=
            table->rows *
            ts_multiply_parts(table->kernels,
                              (struct ts_multiplication){.height = table->height,
                                                         .width = width,
                                                         .stored_count = size,
                                                         .stored_ld = flat.parts * width,
                                                         .stored_in = in,
                                                         .stored = strip,
                                                         .out = out + first,
                                                         .prefetches = &table->prefetches},
                              flat.parts > 1 ? strip + width : NULL);
        ts_lookahead_finish(table);
    }
    for (int64_t j = 0; j < size; j++)
        ts_columns_give_back(table, in[j]);
    return TRISTAR_OK;
}
