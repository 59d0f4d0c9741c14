#include "dc/gaps.h"

#include <math.h>

/* A gap turns a residual r into an error of at most this many times |r| / |T|. */
static const double amplification = 12;

/* The expanded rows on each side of a gap, and so at each end of a panel. */
enum { MARGIN = 2, MARGINS = 2 * MARGIN };

/* Filling costs every row of a panel a little, so gaps pay from one row in this many. */
enum { LEAST_SHARE = 6 };

/* From Gershgorin's discs. Returns the end of the block. */
static int64_t measure_block(const struct ts_row *matrix, int64_t first, struct ts_gap_limit *limit)
{
    double low = INFINITY;
    double high = -INFINITY;
    double above = 0;
    int64_t end = first;
    do {
        const struct ts_row *row = &matrix[end++];
        low = -ts_larger(-low, above + fabs(row->e) - row->d);
        high = ts_larger(high, above + fabs(row->e) + row->d);
        above = fabs(row->e);
    } while (above > 0);
    *limit = (struct ts_gap_limit){low, high, ts_larger(-low, high) / amplification};
    return end;
}

/* Takes the longest gap that is allowed, one after another, through a run of consecutive rows in
 * one block. `matrix` starts with the run. */
static void search_run(struct ts_gaps *gaps, const struct ts_gap_request *request,
                       const struct ts_row *matrix, struct ts_range run,
                       const struct ts_gap_limit *limit)
{
    for (int64_t i = run.first, known = 0; i < run.end;) {
        const int64_t most = known < MARGIN ? 0 : ts_min(TS_MAX_GAP, run.end - MARGIN - i);
        const int64_t length =
            most > 0 ? request->kernels->longest_gap(matrix + (i - run.first), most, limit) : 0;
        i += length;
        known = length > 0 ? 1 : known + 1;
        gaps->expanded[gaps->expanded_count++] = i++;
    }
}

static int64_t row_of(const struct ts_gap_request *request, int64_t i)
{
    return request->rows ? request->rows[i] : i;
}

tristar_status ts_gaps_find(struct ts_gaps *gaps, const struct ts_gap_request *request)
{
    const struct ts_scaled_matrix *m = request->matrix;
    const int64_t bytes = m->n * (int64_t)(sizeof *gaps->matrix + sizeof *gaps->value) +
                          request->count * (int64_t)sizeof *gaps->expanded;
    if (!ts_block_acquire(&gaps->storage, bytes, 1, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = gaps->storage.start;
    gaps->matrix = ts_carve(&cursor, m->n, sizeof *gaps->matrix);
    gaps->value = ts_carve(&cursor, m->n, sizeof *gaps->value);
    gaps->expanded = ts_carve(&cursor, request->count, sizeof *gaps->expanded);
    gaps->expanded_count = 0;
    for (int64_t i = 0; i < m->n; i++)
        gaps->matrix[i] = (struct ts_row){m->d[i], m->e[i], m->e[i] * m->e[i],
                                          i + 1 < m->n ? m->e[i] * m->e[i + 1] : 0};
    struct ts_gap_limit limit = {0};
    int64_t block_end = 0;
    for (struct ts_range run = {0, 0}; run.end < request->count; run.first = run.end) {
        const int64_t row = row_of(request, run.first);
        while (block_end <= row)
            block_end = measure_block(gaps->matrix, block_end, &limit);
        const int64_t end = ts_min(request->count, run.first + block_end - row);
        while (run.end < end && row_of(request, run.end) == row + (run.end - run.first))
            run.end++;
        search_run(gaps, request, gaps->matrix + row, run, &limit);
    }
    return TRISTAR_OK;
}

bool ts_gaps_pay(const struct ts_gaps *gaps, struct ts_range rows)
{
    const int64_t count = rows.end - rows.first;
    return LEAST_SHARE * (count - ts_gaps_height(gaps, rows)) >= ts_max(count, 1);
}

/* The rows that stay expanded within a panel, between the margins at its ends. */
static struct ts_range inner_ranks(const struct ts_gaps *gaps, struct ts_range rows)
{
    return (struct ts_range){
        ts_lower_bound(gaps->expanded, gaps->expanded_count, rows.first + MARGIN),
        ts_lower_bound(gaps->expanded, gaps->expanded_count, rows.end - MARGIN)};
}

int64_t ts_gaps_height(const struct ts_gaps *gaps, struct ts_range rows)
{
    if (!gaps->expanded || rows.end - rows.first <= MARGINS)
        return rows.end - rows.first;
    const struct ts_range inner = inner_ranks(gaps, rows);
    return MARGINS + inner.end - inner.first;
}

/* A part of a gap is as safe as the whole: its equations are a part of the same columns. */
void ts_gaps_list(const struct ts_gaps *gaps, struct ts_range rows, int64_t *expanded)
{
    const struct ts_range inner = inner_ranks(gaps, rows);
    for (int64_t i = 0; i < MARGIN; i++)
        *expanded++ = rows.first + i;
    for (int64_t k = inner.first; k < inner.end; k++)
        *expanded++ = gaps->expanded[k];
    for (int64_t i = MARGIN; i > 0; i--)
        *expanded++ = rows.end - i;
}
