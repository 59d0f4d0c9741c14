#include "expand/rotate.h"

enum { ROTATION_LEAD = 6 };

/* A rotation has no arithmetic to hide prefetches in, so it prefetches for itself. */
__attribute__((always_inline)) static inline void
prepare(const struct ts_columns *table, const struct ts_rotation *r, const struct ts_output *output)
{
    const double *const pair[] = {table->column[r->deflated], table->column[r->kept]};
    for (int c = 0; c < 2; c++)
        for (int64_t i = 0; pair[c] && i < table->height; i += TS_ROW_GROUP)
            __builtin_prefetch(pair[c] + i);
    if (output && (pair[0] || pair[1]))
        ts_prepare_store(ts_output_at(output, r->deflated), output->rows);
}

void ts_turn_columns(const struct ts_column_turn *turns, int64_t count,
                     const struct ts_columns *table)
{
    for (int64_t k = 0; k < count; k++) {
        const double *ahead = table->column[turns[ts_min(k + ROTATION_LEAD, count - 1)].column];
        for (int64_t i = 0; ahead && i < table->height; i += TS_ROW_GROUP)
            __builtin_prefetch(ahead + i);
        double *column = table->column[turns[k].column];
        if (column)
            table->kernels->turn(table->height, turns[k].c, turns[k].s, column);
    }
}

void ts_rotate_columns(const struct ts_rotation *rotations, int64_t count, struct ts_columns *table,
                       const struct ts_output *output)
{
    for (const struct ts_rotation *r = rotations; r < rotations + count; r++) {
        if (r + ROTATION_LEAD < rotations + count)
            prepare(table, r + ROTATION_LEAD, output);
        double **x = &table->column[r->deflated];
        double **y = &table->column[r->kept];
        if (!*x && !*y)
            continue;
        const double *const in[] = {*x ? *x : table->zero, *y ? *y : table->zero};
        /* The kept column takes the memory that is in cache already. */
        if (!*y) {
            *y = *x;
            *x = NULL;
        }
        *x = *x ? *x : ts_columns_take(table);
        table->kernels->rotate(table->height, r->c, r->s, in, (double *const[]){*x, *y});
        if (output)
            ts_output_column(table, output, r->deflated);
    }
}
