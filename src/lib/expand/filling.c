#include "expand/filling.h"

#include <math.h>

/* Filling turns a residual r into an error of up to |r| / floor, and all of TS_FILLING_RESIDUAL may
 * lie within a few rows. Where the matrix varies, an eigenvector can lie wholly in one run and meet
 * all of that error. Where it is smooth for REACH rows around, none can, and the floor may be
 * lower. */
static const double rough_floor = 1.0 / 6;
static const double smooth_floor = 1.0 / 12;
enum { REACH = 16 };

/* The expanded rows on each side of a filled run, and so at each end of a panel. */
enum { MARGIN = 2, MARGINS = 2 * MARGIN };

/* Filling costs every row of a panel a little, so it pays from one row in this many. */
enum { LEAST_SHARE = 4 };

/* An unreduced block, and the interval of its Gershgorin discs. */
struct block {
    int64_t end;
    double low, high;
};

static struct block block_from(const struct ts_scaled_matrix *m, int64_t first)
{
    struct block block = {first, INFINITY, -INFINITY};
    double above = fabs(m->corner);
    do {
        const int64_t i = block.end++;
        const double below = fabs(block.end < m->n ? m->e[i] : m->corner);
        block.low = ts_smaller(block.low, m->d[i] - above - below);
        block.high = ts_larger(block.high, m->d[i] + above + below);
        above = below;
    } while (block.end < m->n && (above > 0 || m->structure == TS_RING));
    return block;
}

/* How far the ends of the rows' discs move. A block's end counts, with its zero. */
static double variation(const struct ts_row *matrix, int64_t first, int64_t end)
{
    double d[2] = {INFINITY, -INFINITY};
    double e[2] = {INFINITY, 0};
    for (const struct ts_row *row = matrix + first; row < matrix + end; row++) {
        d[0] = ts_smaller(d[0], row->d);
        d[1] = ts_larger(d[1], row->d);
        e[0] = ts_smaller(e[0], fabs(row->e));
        e[1] = ts_larger(e[1], fabs(row->e));
    }
    return d[1] - d[0] + 2 * (e[1] - e[0]);
}

/* For filled runs that start within REACH rows from `row`. Errors are never below those of a norm
 * of 1, which a block has unless scaling flushed its link to a larger one to zero. */
static struct ts_fill_limit limit_from(const struct ts_row *matrix, int64_t n,
                                       const struct block *block, int64_t row)
{
    const double norm = ts_larger(1, ts_larger(-block->low, block->high));
    const double moved =
        variation(matrix, ts_max(row - REACH, 0), ts_min(row + REACH + TS_MAX_FILL + REACH, n));
    return (struct ts_fill_limit){block->low, block->high,
                                  ts_smaller(rough_floor * norm, smooth_floor * norm + 2 * moved)};
}

/* Fills the longest runs that are allowed, one after another, through some of the result's rows.
 * They lie in one block, and are the matrix's rows from `row` on. */
static void search_rows(struct ts_filling *filling, const struct ts_wanted_rows *wanted,
                        const struct block *block, struct ts_range run, int64_t row)
{
    struct ts_fill_limit limit = {0};
    for (int64_t i = run.first, known = 0, renewal = 0; i < run.end;) {
        const int64_t most = known < MARGIN ? 0 : ts_min(TS_MAX_FILL, run.end - MARGIN - i);
        const int64_t first = row + (i - run.first);
        if (most > 0 && i >= renewal) {
            limit = limit_from(filling->matrix, wanted->matrix->n, block, first);
            renewal = i + REACH;
        }
        const int64_t length =
            most > 0 ? wanted->kernels->longest_fill(filling->matrix + first, most, &limit) : 0;
        i += length;
        known = length > 0 ? 1 : known + 1;
        filling->expanded[filling->expanded_count++] = i++;
    }
}

static int64_t row_of(const struct ts_wanted_rows *wanted, int64_t i)
{
    return wanted->rows ? wanted->rows[i] : i;
}

tristar_status ts_filling_find(struct ts_filling *filling, const struct ts_wanted_rows *wanted)
{
    const struct ts_scaled_matrix *m = wanted->matrix;
    const int64_t bytes = m->n * (int64_t)(sizeof *filling->matrix + sizeof *filling->value) +
                          wanted->count * (int64_t)sizeof *filling->expanded;
    if (!ts_block_acquire(&filling->storage, bytes, 1, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = filling->storage.start;
    filling->matrix = ts_carve(&cursor, m->n, sizeof *filling->matrix);
    filling->value = ts_carve(&cursor, m->n, sizeof *filling->value);
    filling->expanded = ts_carve(&cursor, wanted->count, sizeof *filling->expanded);
    filling->expanded_count = 0;
    for (int64_t i = 0; i < m->n; i++)
        filling->matrix[i] = (struct ts_row){m->d[i], m->e[i], m->e[i] * m->e[i],
                                             i + 1 < m->n ? m->e[i] * m->e[i + 1] : 0};
    struct block block = {0};
    for (struct ts_range run = {0, 0}; run.end < wanted->count; run.first = run.end) {
        const int64_t row = row_of(wanted, run.first);
        while (block.end <= row)
            block = block_from(m, block.end);
        const int64_t end = ts_min(wanted->count, run.first + block.end - row);
        while (run.end < end && row_of(wanted, run.end) == row + (run.end - run.first))
            run.end++;
        search_rows(filling, wanted, &block, run, row);
    }
    return TRISTAR_OK;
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
