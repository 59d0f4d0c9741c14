#include "plan/memory.h"

#include "base/error.h"
#include "plan/choice.h"
#include "plan/limits.h"

#include <inttypes.h>

/* The bytes that a job takes for each row, beside its vectors, where little deflates. */
struct row_bytes {
    double fixed, per_core, per_term;
};

/* Of the vectors: none; some, or one side of an SVD; or all rows expanded. */
enum extent { VALUES, SOME, ALL, EXTENTS };

static const struct row_bytes for_tridiagonal[EXTENTS] = {
    {350, 22, 0}, {1200, 0, 0}, {4200, 850, 0}};
static const struct row_bytes for_ring[EXTENTS] = {{400, 22, 0}, {1900, 0, 0}, {6500, 950, 0}};
static const struct row_bytes for_pencil[EXTENTS] = {{400, 22, 0}, {1500, 0, 0}, {5000, 2000, 0}};
static const struct row_bytes for_band[EXTENTS] = {
    {440, 22, 215}, {1100, 0, 770}, {2400, 2280, 2700}};
static const struct row_bytes for_band_pencil[EXTENTS] = {
    {440, 22, 215}, {1100, 0, 770}, {2400, 2280, 3600}};
static const struct row_bytes for_svd[EXTENTS] = {{370, 22, 0}, {5000, 1580, 0}, {8100, 1580, 0}};
static const struct row_bytes for_pushed_svd = {1650, 0, 0};

static const struct row_bytes *table_for(const struct ts_problem *problem)
{
    const struct ts_structure *s = problem->structure;
    if (problem->mass.width > 0)
        return ts_problem_width(problem) > 0 ? for_band_pencil : for_pencil;
    return problem->band.width ? for_band
           : s->singular       ? for_svd
           : s->sturm          ? for_tridiagonal
                               : for_ring;
}

/* Bisection, ADC2's samples, and the vectors that a core pushes through the records at once. */
enum { DIRECT_BYTES = 45, SAMPLED_BYTES = 11000, PUSHED_VECTORS = 64 };

/* A panel that fills rows has about this many for each that it expands. */
enum { FILLED_ROWS = 8 };

static int64_t busy_panels(const struct ts_settings *settings, const struct ts_problem *problem,
                           int64_t cores)
{
    const int64_t n = ts_max(problem->t.n, 1);
    const int64_t height = ts_choose_panel_height(settings, n);
    const int64_t full = ts_ceil_div(ts_parts(problem->is_complex) * n, height);
    const int64_t count = ts_choose_filling(settings, problem)
                              ? ts_clamp(full / FILLED_ROWS, ts_min(TS_LEAST_PANELS, full), full)
                              : full;
    return ts_panels_at_once(&(struct ts_panels){n, count, height, 0}, cores);
}

/* For each row: an unsymmetric matrix with its similarity, and a core's inverse iteration. */
enum { UNSYMMETRIC_BYTES = 96 };

/* What complex numbers add for each row: the imaginary parts of the band and the carried rows, and
 * the phases; with records, those of the leaves, and a turn at each merge. */
static double complex_bytes(const struct ts_problem *problem, bool records)
{
    enum { FIXED = 100, PER_TERM = 80, LEAF = 128 };
    if (!problem->is_complex)
        return 0;
    const double merges =
        ts_problem_width(problem) > 0
            ? ts_problem_chain(problem) * log2(2 + (double)problem->t.n / TS_LEAF_ORDER)
            : 1;
    return FIXED + PER_TERM * (double)ts_problem_terms(problem) +
           (records ? LEAF + sizeof(struct ts_column_turn) * merges : 0);
}

static double engine_bytes(const struct ts_settings *settings, const struct ts_problem *problem,
                           int64_t count, int sides, int64_t cores)
{
    const struct ts_structure *s = problem->structure;
    const bool selection = count < problem->t.n;
    if (selection && ts_choose_direct(settings, problem, count, sides))
        return DIRECT_BYTES + sizeof(double) * (double)(sides * count);
    if (selection && s->singular && ts_choose_direct_svd(settings, problem->t.n, count, sides))
        return 2 * (DIRECT_BYTES + (sides ? sizeof(double) * (double)(count + 3 * cores) : 0));
    const bool pushes = sides && selection && !ts_choose_expansion(problem, count);
    const struct row_bytes bytes =
        pushes && s->singular ? for_pushed_svd
                              : table_for(problem)[!sides                                  ? VALUES
                                                   : pushes || (s->singular && sides == 1) ? SOME
                                                                                           : ALL];
    if (sides)
        cores = pushes ? ts_min(cores, ts_most_multivectors(problem->t.n, PUSHED_VECTORS))
                       : busy_panels(settings, problem, cores);
    return complex_bytes(problem, sides) + bytes.fixed + bytes.per_core * (double)cores +
           bytes.per_term * (double)ts_problem_terms(problem) +
           (pushes
                ? TS_MULTIVECTOR_COPIES * sizeof(double) *
                      (double)ts_min(ts_parts(problem->is_complex) * count, PUSHED_VECTORS * cores)
            : sides && settings->method == TS_METHOD_ADC2 ? SAMPLED_BYTES
                                                          : 0);
}

/* The real pencil with its scales, the vectors and their residuals, the Gram matrices, and for each
 * core the columns of a factorization. */
static double slicing_bytes(const struct ts_problem *problem, int64_t count, int64_t cores)
{
    const int64_t parts = ts_parts(problem->is_complex);
    const int64_t n = parts * problem->t.n;
    const int64_t width = ts_sliced_width(problem);
    const int64_t lanes = ts_round_up(ts_max(count, 1) * ts_first_copies(count), TS_MOST_LANES);
    const int64_t segment = ts_ldl_segment(n, width, true);
    const double columns = (double)(segment + (ts_ceil_div(n, segment) + 1) * width);
    const double grams = (double)(parts * (2 * ts_gram_parts(n, 2 * lanes) + 4));
    return sizeof(double) *
           ((double)n * (double)(width + parts * (problem->mass.width + 1) + 5 + 2 * lanes) +
            grams * (double)lanes * (double)lanes +
            columns * (double)(ts_ldl_stride(width) * ts_min(lanes, cores * TS_MOST_LANES)));
}

double ts_solve_bytes(const struct ts_settings *settings, const struct ts_problem *problem,
                      int64_t count, int sides, int64_t cores)
{
    const int64_t n = problem->t.n;
    const int64_t width = problem->band.width;
    const double after =
        problem->unsymmetric && sides ? UNSYMMETRIC_BYTES * (double)(cores + 1) : 0;
    /* A pencil has a scaled copy, and a factor of B while it is checked. A band with corners has a
     * folded copy. */
    const int64_t parts = ts_parts(problem->is_complex);
    const int64_t own = problem->row_factor ? parts * (width + 2 * problem->mass.width + 6)
                        : problem->folded   ? parts * (width + 1) + 1
                                            : 0;
    if (count < n && ts_choose_slicing(settings, problem, count, sides))
        return (double)n * sizeof(double) * (double)own + slicing_bytes(problem, count, cores);
    const enum ts_route route = ts_choose_route(settings, problem, count, sides);
    if (route == TS_CHAINS)
        return (double)n * (sizeof(double) * (double)own +
                            engine_bytes(settings, problem, count, sides, cores) + after);
    const int64_t copies = route == TS_DENSE ? (problem->mass.width > 0 ? 2 * n : n) + width
                           : sides           ? n + count + width
                                             : 2 * width + 64;
    return (double)n * (sizeof(double) * (double)(own + parts * copies) +
                        engine_bytes(settings, &(struct ts_problem){&ts_reduced, .t.n = n}, count,
                                     sides, cores));
}

/* A factorization with its forms, with a margin over the sizes seen without deflation. */
static double shared_bytes(const struct ts_settings *settings, const struct ts_problem *problem)
{
    const int64_t n = problem->t.n;
    const double chain = ts_problem_chain(problem);
    const double widened = problem->widened ? 2 * sizeof(double) * (TS_WIDENED_ROWS + 1) : 0;
    const double levels = log2(2 + (double)n / 8);
    const double hss_levels = settings->method == TS_METHOD_DENSE
                                  ? 0
                                  : log2(1 + 2 * (double)n / (double)settings->hss_threshold);
    const double per_form = settings->method == TS_METHOD_ADC2 ? 3000 : 900;
    const double for_leaves = 2000 / (double)settings->leaf_size - 2000.0 / 64;
    return 0x1p24 + (double)n * (widened + complex_bytes(problem, true)) +
           (double)n * chain * (350 + 50 * levels + (per_form + fmax(for_leaves, 0)) * hss_levels);
}

/* A panel, unless its merges have unusually high ranks, and its rows as the callback gets them. */
static double panel_bytes(int64_t n, int64_t height)
{
    return sizeof(double) *
           (double)(ts_usual_columns(n) * (ts_column_stride(height) + 2) + (4 + height) * n);
}

double ts_stream_bytes(const struct ts_settings *settings, const struct ts_problem *problem)
{
    return ceil(shared_bytes(settings, problem) + panel_bytes(problem->t.n, TS_ROW_GROUP)) + 1;
}

tristar_status ts_budget_fit(const struct ts_settings *settings, const struct ts_problem *problem,
                             struct ts_budget *budget)
{
    const int64_t n = problem->t.n;
    const double shared = shared_bytes(settings, problem);
    double room = (double)settings->memory - shared;
    budget->messages = budget->messages && room - shared >= panel_bytes(n, budget->panel_height);
    room -= budget->messages ? shared : 0;
    while (budget->panel_height > TS_ROW_GROUP && panel_bytes(n, budget->panel_height) > room)
        budget->panel_height -= TS_ROW_GROUP;
    budget->panels = (int64_t)(room / panel_bytes(n, budget->panel_height));
    if (budget->panels < 1)
        return TS_FAIL(
            TRISTAR_ERROR_MEMORY,
            "the memory budget is too small: order %" PRId64 " needs %.0f MiB, not %" PRId64, n,
            ceil(ts_stream_bytes(settings, problem) / 0x1p20), settings->memory >> 20);
    return TRISTAR_OK;
}
