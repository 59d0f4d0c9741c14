#include "expand/runs.h"

#include <math.h>

/* Filling turns a residual r into an error of up to |r| / floor, and all of TS_FILLING_RESIDUAL may
 * lie within a few rows. Where the matrix varies, an eigenvector can lie wholly in one run and meet
 * all of that error. Where it is smooth for REACH rows around, none can, and the floor may be
 * lower. */
static const double rough_floor = 1.0 / 6;
static const double smooth_floor = 1.0 / 12;
enum { REACH = 16, SHORT_RUN = 8 };

/* Errors are relative to the rows nearby, but by a looser measure than to the whole block. */
enum { LOCAL_MARGIN = 2 };

/* A run of m rows magnifies errors by about m^2, and an eigenvector of l rows averages them out by
 * sqrt(l). So (m + 2)^4 may be this many times l, in a stretch of l rows that is flat, or whose
 * discs move by a share s of their radius from row to row, and which counts as `sloping_length` / s
 * rows. */
static const double long_run_factor = 14;
static const double sloping_length = 0.4;
enum { FIRST_WINDOW = 64 };

/* The least singular value of a flat run of m rows is about this, times e over (m + 2)^2. It is
 * that of a clamped beam. */
static const double beam = 22;

/* The interval of the Gershgorin discs of some rows. */
static struct ts_fill_limit discs(const struct ts_runs *runs, struct ts_range rows)
{
    const struct ts_scaled_matrix *m = runs->matrix;
    struct ts_fill_limit limit = {INFINITY, -INFINITY, 0};
    for (int64_t i = rows.first; i < rows.end; i++) {
        const double radius =
            fabs(i > 0 ? m->e[i - 1] : m->corner) + fabs(i + 1 < m->n ? m->e[i] : m->corner);
        limit.low = ts_smaller(limit.low, runs->rows[i].d - radius);
        limit.high = ts_larger(limit.high, runs->rows[i].d + radius);
    }
    return limit;
}

/* Each row adds how far its disc has moved from the one before, over its radius, but at most 1. At
 * the end of a block, the one link stands for both. */
static void sum_roughness(const struct ts_runs *runs)
{
    const struct ts_scaled_matrix *m = runs->matrix;
    const struct ts_range block = runs->block;
    const bool ring = m->closed;
    double *sum = runs->roughness;
    sum[block.first] = 0;
    for (int64_t i = block.first; i < block.end; i++) {
        sum[i + 1] = sum[i];
        if (i == block.first && !ring)
            continue;
        const double above = fabs(i > block.first ? m->e[i - 1] : m->corner);
        const double below = i + 1 < block.end ? fabs(m->e[i]) : ring ? fabs(m->corner) : above;
        const double before = runs->rows[i > block.first ? i - 1 : block.end - 1].d;
        const double moved = fabs(runs->rows[i].d - before) + 2 * fabs(below - above);
        sum[i + 1] += moved < above + below ? moved / (above + below) : 1;
    }
}

/* Errors are never below those of a norm of 1, which a block has unless scaling flushed its link to
 * a larger one to zero. */
void ts_runs_enter(struct ts_runs *runs, int64_t row)
{
    const struct ts_scaled_matrix *m = runs->matrix;
    if (row < runs->block.end)
        return;
    while (runs->block.end <= row) {
        runs->block.first = runs->block.end++;
        while (runs->block.end < m->n && (m->e[runs->block.end - 1] != 0 || m->closed))
            runs->block.end++;
    }
    const struct ts_fill_limit all = discs(runs, runs->block);
    runs->norm = ts_larger(1, ts_larger(-all.low, all.high));
    runs->renewal = 0;
    sum_roughness(runs);
}

/* How far the ends of the rows' discs move. A block's end counts, with its zero, and so does a
 * ring's corner. */
static double variation(const struct ts_runs *runs, struct ts_range rows)
{
    double d[2] = {INFINITY, -INFINITY};
    double e[2] = {rows.first == 0 && runs->matrix->closed ? 0 : INFINITY, 0};
    for (int64_t i = rows.first; i < rows.end; i++) {
        d[0] = ts_smaller(d[0], runs->rows[i].d);
        d[1] = ts_larger(d[1], runs->rows[i].d);
        e[0] = ts_smaller(e[0], fabs(runs->rows[i].e));
        e[1] = ts_larger(e[1], fabs(runs->rows[i].e));
    }
    return d[1] - d[0] + 2 * (e[1] - e[0]);
}

/* A ring's rows go on for one turn before its first and after its last. */
static double roughness_before(const struct ts_runs *runs, int64_t row)
{
    const int64_t n = runs->matrix->n;
    const double *sum = runs->roughness;
    return row < 0 ? sum[row + n] - sum[n] : row > n ? sum[row - n] + sum[n] : sum[row];
}

/* The rows that an eigenvector is spread over, if it has a part near this one. */
static double spread_around(const struct ts_runs *runs, int64_t row)
{
    const struct ts_range block = runs->block;
    const bool ring = runs->matrix->closed;
    const int64_t half = block.end - block.end / 2;
    double spread = 0;
    double most = INFINITY;
    for (int64_t reach = FIRST_WINDOW; spread < most && spread < (double)(block.end - block.first);
         reach *= 2) {
        const int64_t first = ring ? row - ts_min(reach, half) : ts_max(row - reach, block.first);
        const int64_t end =
            ring ? ts_min(row + reach, first + block.end) : ts_min(row + reach, block.end);
        const double length = (double)(end - first);
        const double roughness = roughness_before(runs, end) - roughness_before(runs, first);
        if (roughness > 0)
            most = ts_smaller(most, sloping_length * length / roughness);
        spread = ts_larger(spread, ts_smaller(length, most));
    }
    return spread;
}

static double least_square(const struct ts_runs *runs, struct ts_range rows)
{
    double square = INFINITY;
    for (int64_t i = rows.first; i + 1 < rows.end; i++)
        square = ts_smaller(square, runs->rows[i].square);
    return square;
}

static int64_t smooth_length(const struct ts_runs *runs, int64_t row, double square, double norm)
{
    if (square < TS_LEAST_FILLED_SQUARE)
        return 0;
    const double weakness = ts_smaller(1, 16 * square / (norm * norm));
    const int64_t period =
        (int64_t)sqrt(sqrt(long_run_factor * weakness * spread_around(runs, row)));
    return ts_min(period - 2, TS_MAX_FILL);
}

/* Of the merges above a row. */
static double strongest_tear(const tristar_factorization *tree, int64_t row)
{
    double strongest = 0;
    const struct ts_node *node = &tree->nodes[tree->node_count - 1];
    for (; node->left >= 0; node = &tree->nodes[row < node->middle ? node->left : node->right])
        strongest = ts_larger(strongest, ts_tear_scale(node));
    return strongest;
}

/* For runs that start within REACH rows from `row`. A long one may leave `around`, but not the
 * first window of spread_around, which is then all but flat. */
static void renew(struct ts_runs *runs, int64_t row)
{
    const struct ts_scaled_matrix *m = runs->matrix;
    const struct ts_range around = {ts_max(row - REACH, 0),
                                    ts_min(row + REACH + SHORT_RUN + REACH, m->n)};
    const struct ts_range own = {ts_max(around.first, runs->block.first),
                                 ts_min(around.end, runs->block.end)};
    runs->limit = discs(runs, own);
    const double tear =
        ts_larger(strongest_tear(runs->tree, row - 1), strongest_tear(runs->tree, own.end - 1));
    const double local =
        ts_larger(ts_larger(m->scale[row], tear), ts_larger(-runs->limit.low, runs->limit.high));
    const double norm = ts_smaller(runs->norm, LOCAL_MARGIN * local);
    runs->limit.floor =
        ts_smaller(rough_floor * norm, smooth_floor * norm + 2 * variation(runs, around));
    const double square = least_square(runs, own);
    runs->smooth_length = smooth_length(runs, row, square, local);
    runs->local = local;
    runs->weakest = sqrt(square);
    runs->renewal = row + REACH;
}

/* A solution that turns by an angle t from row to row has the amplitude of its errors over sin t,
 * and can grow by the roughness over sin t. */
static void mark_marching(const struct ts_runs *runs, int64_t row, int64_t length)
{
    static const double least_sine = 0.35;
    static const double least_turn = 4;
    static const double most_roughness = 1.0 / 8;
    const double sine = ts_larger(least_sine, least_turn / (double)(length + 2));
    if (sine >= 1 || runs->roughness[row + length + 1] - runs->roughness[row - 1] > most_roughness)
        return;
    const double cosine = sqrt(1 - sine * sine);
    double low = -INFINITY;
    double high = INFINITY;
    struct ts_row *first = runs->rows + row;
    for (const struct ts_row *r = first - 1; r <= first + length; r++) {
        const double radius = 2 * cosine * ts_smaller(fabs(r[-1].e), fabs(r->e));
        low = ts_larger(low, r->d - radius);
        high = ts_smaller(high, r->d + radius);
    }
    for (struct ts_row *r = first; r < first + length; r++) {
        r->low = low;
        r->high = high;
    }
}

struct ts_filled_run ts_longest_run(struct ts_runs *runs, int64_t row, int64_t most)
{
    if (row >= runs->renewal)
        renew(runs, row);
    int64_t length = ts_min(most, runs->smooth_length);
    double floor = beam * runs->weakest / (double)((length + 2) * (length + 2));
    const int64_t proved =
        length < ts_min(most, SHORT_RUN)
            ? runs->kernels->longest_fill(runs->rows + row, ts_min(most, SHORT_RUN), &runs->limit)
            : 0;
    if (proved >= length) {
        length = proved;
        floor = runs->limit.floor;
    }
    mark_marching(runs, row, length);
    return (struct ts_filled_run){length, length > 0 ? runs->local / floor : 0};
}
