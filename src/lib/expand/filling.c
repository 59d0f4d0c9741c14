#include "expand/filling.h"

#include "expand/runs.h"

#include <math.h>

/* The expanded rows on each side of a filled run, and so at each end of a panel. */
enum { MARGIN = 2, MARGINS = 2 * MARGIN };

/* Filling costs every row of a panel a little, so it pays from one row in this many. */
enum { LEAST_SHARE = 4 };

/* Fills the longest runs that are allowed, one after another, through some of the result's rows.
 * They lie in one block, and are the matrix's rows from `row` on. */
static void search_rows(struct ts_filling *filling, struct ts_runs *runs, struct ts_range rows,
                        int64_t row)
{
    for (int64_t i = rows.first, known = 0; i < rows.end;) {
        const int64_t most = known < MARGIN ? 0 : rows.end - MARGIN - i;
        const struct ts_filled_run run = most > 0
                                             ? ts_longest_run(runs, row + (i - rows.first), most)
                                             : (struct ts_filled_run){0};
        i += run.length;
        known = run.length > 0 ? 1 : known + 1;
        filling->gain[filling->expanded_count] = run.gain;
        filling->expanded[filling->expanded_count++] = i++;
    }
}

static int64_t row_of(const struct ts_wanted_rows *wanted, int64_t i)
{
    return wanted->rows ? wanted->rows[i] : i;
}

tristar_status ts_filling_create(struct ts_filling *filling, const struct ts_scaled_matrix *matrix,
                                 int64_t count)
{
    const struct ts_scaled_matrix *m = matrix;
    const int64_t bytes = m->n * (int64_t)sizeof *filling->matrix +
                          (m->n + 1) * (int64_t)sizeof *filling->value +
                          count * (int64_t)(sizeof *filling->expanded + sizeof *filling->gain);
    if (!ts_block_acquire(&filling->storage, bytes, 1, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = filling->storage.start;
    filling->matrix = ts_carve(&cursor, m->n, sizeof *filling->matrix);
    filling->value = ts_carve(&cursor, m->n + 1, sizeof *filling->value);
    filling->expanded = ts_carve(&cursor, count, sizeof *filling->expanded);
    filling->gain = ts_carve(&cursor, count, sizeof *filling->gain);
    filling->expanded_count = 0;
    for (int64_t i = 0; i < m->n; i++)
        filling->matrix[i] = (struct ts_row){
            m->d[i],     m->e[i],  m->e[i] * m->e[i], i + 1 < m->n ? m->e[i] * m->e[i + 1] : 0,
            1 / m->e[i], INFINITY, INFINITY};
    return TRISTAR_OK;
}

void ts_filling_find(struct ts_filling *filling, const struct ts_wanted_rows *wanted)
{
    /* The values are not known yet, so their room is free. */
    struct ts_runs runs = {wanted->kernels, wanted->matrix, wanted->tree, filling->matrix,
                           .roughness = filling->value};
    for (struct ts_range run = {0, 0}; run.end < wanted->count; run.first = run.end) {
        const int64_t row = row_of(wanted, run.first);
        ts_runs_enter(&runs, row);
        const int64_t end = ts_min(wanted->count, run.first + runs.block.end - row);
        while (run.end < end && row_of(wanted, run.end) == row + (run.end - run.first))
            run.end++;
        search_rows(filling, &runs, run, row);
    }
}

bool ts_filling_pays(const struct ts_filling *filling, struct ts_range rows)
{
    const int64_t count = rows.end - rows.first;
    return LEAST_SHARE * (count - ts_filling_height(filling, rows)) >= ts_max(count, 1);
}

/* The rows that stay expanded within a panel, between the margins at its ends. */
static struct ts_range inner_ranks(const struct ts_filling *filling, struct ts_range rows)
{
    return (struct ts_range){
        ts_lower_bound(filling->expanded, filling->expanded_count, rows.first + MARGIN),
        ts_lower_bound(filling->expanded, filling->expanded_count, rows.end - MARGIN)};
}

int64_t ts_filling_height(const struct ts_filling *filling, struct ts_range rows)
{
    if (!filling->expanded || rows.end - rows.first <= MARGINS)
        return rows.end - rows.first;
    const struct ts_range inner = inner_ranks(filling, rows);
    return MARGINS + inner.end - inner.first;
}

double ts_filling_gain(const struct ts_filling *filling, struct ts_range rows)
{
    const struct ts_range inner = inner_ranks(filling, rows);
    double gain = 0;
    for (int64_t k = inner.first; k <= inner.end && k < filling->expanded_count; k++)
        gain = ts_larger(gain, filling->gain[k]);
    return gain;
}

/* A part of a run is as safe as the whole: its equations are a part of the same columns. */
void ts_filling_list(const struct ts_filling *filling, struct ts_range rows, int64_t *expanded)
{
    const struct ts_range inner = inner_ranks(filling, rows);
    for (int64_t i = 0; i < MARGIN; i++)
        *expanded++ = rows.first + i;
    for (int64_t k = inner.first; k < inner.end; k++)
        *expanded++ = filling->expanded[k];
    for (int64_t i = MARGIN; i > 0; i--)
        *expanded++ = rows.end - i;
}
