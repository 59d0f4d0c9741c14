#include "plan/choice.h"

#include "base/sturm.h"
#include "factor/scale.h"
#include "plan/reducible.h"
#include "plan/workspaces.h"

/* On two cores. */
static double engine_seconds(const struct ts_problem *p, int64_t count, bool vectors)
{
    return ts_factored_seconds(p, count, vectors) - ts_costs.second_core * ts_factor_seconds(p);
}

/* A single leaf is a reduction already. A reduction that is asked for may be of any accuracy. A
 * pencil is reduced only as a dense one. */
enum ts_route ts_choose_route(const struct ts_settings *settings, const struct ts_problem *problem,
                              int64_t count, bool vectors)
{
    const struct ts_band *band = &problem->band;
    const bool always = settings->reduction == TS_REDUCTION_ALWAYS;
    if (ts_problem_width(problem) == 0 || settings->reduction == TS_REDUCTION_NEVER ||
        (!always && band->n <= TS_LEAF_ORDER))
        return TS_CHAINS;
    const bool plain = problem->mass.width == 0;
    const bool rotates = plain && ts_band_may_be_rotated(band);
    const bool reflects = !rotates && !vectors && (always || ts_band_may_be_reflected(band));
    const enum ts_route banded = reflects ? TS_REFLECTIONS : TS_ROTATIONS;
    const double narrow = plain && (always || rotates || reflects)
                              ? ts_reduction_seconds(problem, banded, count, vectors)
                              : INFINITY;
    const double dense = ts_reduction_seconds(problem, TS_DENSE, count, vectors);
    const double saved =
        engine_seconds(problem, count, vectors) -
        engine_seconds(&(struct ts_problem){&ts_reduced, .t.n = band->n}, count, vectors);
    if (!always && (fmin(dense, narrow) >= saved || ts_pencil_is_graded(band, &problem->mass)))
        return TS_CHAINS;
    return dense < narrow ? TS_DENSE : banded;
}

/* A dense reduction does at any order. Rotations do only in the product on their way back, if it
 * has more terms than OpenBLAS keeps on one thread. */
bool ts_route_wakes_blas(const struct ts_settings *settings, const struct ts_problem *problem,
                         int64_t count, bool vectors)
{
    const enum ts_route route = ts_choose_route(settings, problem, count, vectors);
    const double terms = pow((double)problem->t.n, 2) * (double)count;
    return route == TS_DENSE ||
           (route == TS_ROTATIONS && vectors && terms > (problem->is_complex ? 0x1p15 : 0x1p18));
}

/* Whether a job goes by probes, which take so many seconds on one core: if they are asked for, or
 * cheapest. To tell whether a reduction is allowed takes a pass over the band, and comes last. */
static bool takes_probes(const struct ts_settings *settings, const struct ts_problem *problem,
                         double seconds, int64_t count, bool vectors)
{
    if (settings->selection != TS_SELECTION_AUTO)
        return settings->selection == TS_SELECTION_DIRECT;
    if (seconds >= ts_factored_seconds(problem, count, vectors))
        return false;
    if (ts_problem_width(problem) == 0)
        return true;
    const double on_two_cores = seconds * (1 - ts_costs.second_core);
    bool rivalled = settings->reduction == TS_REDUCTION_ALWAYS;
    for (enum ts_route route = TS_DENSE; route <= TS_REFLECTIONS; route++)
        rivalled = rivalled || ts_reduction_seconds(problem, route, count, vectors) < on_two_cores;
    const enum ts_route route =
        rivalled ? ts_choose_route(settings, problem, count, vectors) : TS_CHAINS;
    return route == TS_CHAINS ||
           (settings->reduction != TS_REDUCTION_ALWAYS &&
            on_two_cores < ts_reduction_seconds(problem, route, count, vectors));
}

bool ts_choose_direct(const struct ts_settings *settings, const struct ts_problem *problem,
                      int64_t count, bool vectors)
{
    if (!problem->structure->sturm || settings->selection != TS_SELECTION_AUTO)
        return problem->structure->sturm && settings->selection == TS_SELECTION_DIRECT;
    return ts_direct_seconds(problem->t.n, count, vectors) <
           ts_factored_seconds(problem, count, vectors);
}

bool ts_choose_slicing(const struct ts_settings *settings, const struct ts_problem *problem,
                       int64_t count, bool vectors)
{
    return !problem->structure->sturm && !problem->structure->singular &&
           takes_probes(settings, problem, ts_slicing_seconds(problem, count), count, vectors);
}

bool ts_choose_probes(const struct ts_settings *settings, const struct ts_problem *problem)
{
    return takes_probes(settings, problem, ts_count_seconds(problem), problem->t.n, false);
}

bool ts_choose_expansion(const struct ts_problem *problem, int64_t count)
{
    return ts_columns_seconds(problem) <
           ts_apply_seconds(problem->t.n, ts_parts(problem->is_complex) * count);
}

/* A method that is asked for by name expands every row. */
bool ts_choose_filling(const struct ts_settings *settings, const struct ts_problem *problem)
{
    return settings->method == TS_METHOD_AUTO && problem->structure->recurrence &&
           problem->t.n >= TS_FILLING_LEAST_ROOTS;
}

/* Tall panels spread the cost of the generators and of each column's store over more rows. Low ones
 * suit a small Q: they skip more zeros, touch less fresh memory and give more workers a share. */
int64_t ts_choose_panel_height(const struct ts_settings *settings, int64_t n)
{
    const int64_t usual = n <= 1500 ? 64 : n <= 4000 ? 96 : n <= 12000 ? 128 : 160;
    return settings->panel_height ? settings->panel_height : usual;
}

/* Z has no zeros to skip, so its panels may be taller. They go in full rounds of one for each core.
 */
int64_t ts_choose_z_height(const struct ts_settings *settings, int64_t n, int64_t rows,
                           int64_t cores)
{
    enum { TALLEST = 256 };
    if (settings->panel_height)
        return settings->panel_height;
    int64_t most = ts_clamp(ts_round_up(ts_ceil_div(rows, TS_LEAST_PANELS), TS_SLAB),
                            ts_choose_panel_height(settings, n), TALLEST);
    while (most > TS_SLAB && ts_most_panels(n, most, 0) < cores)
        most -= TS_SLAB;
    const int64_t panels = ts_round_up(ts_ceil_div(rows, most), cores);
    return ts_round_up(ts_ceil_div(rows, panels), TS_SLAB);
}

/* U and V cost about as much as the vectors of Golub and Kahan's matrix, but values alone half as
 * much as its values. */
bool ts_choose_direct_svd(const struct ts_settings *settings, int64_t n, int64_t count,
                          bool vectors)
{
    return n > TS_QR_ORDER &&
           ts_choose_direct(settings, &(struct ts_problem){&ts_reduced, .t.n = 2 * n},
                            vectors ? count : 2 * count, vectors);
}

/* Values within the factor SMALL of the largest entry have relative accuracy as they are. Bisection
 * beats dqds on up to one value in BISECTED_SHARE. Beside that entry, each has a least value that
 * it is trusted with: below dqds's, squares may underflow. */
int64_t ts_choose_bisected(const struct ts_tridiagonal *golub_kahan)
{
    enum { SMALL = 16, BISECTED_SHARE = 4 };
    static const double least_squared = 0x1p-450;
    const int64_t n = golub_kahan->n / 2;
    const int64_t mirrored = golub_kahan->n - n; /* with the 0 of a wide matrix */
    const double largest = ts_largest_magnitude(golub_kahan->n - 1, golub_kahan->e);
    int64_t counts[2];
    ts_sturm_counts(golub_kahan, (const double[]){largest * TS_LEAST_BISECTED, largest / SMALL},
                    true, counts);
    if (counts[0] <= mirrored && (counts[1] - mirrored) * BISECTED_SHARE <= n)
        return ts_max(counts[1] - mirrored, 0);
    ts_sturm_counts(golub_kahan, (const double[]){0, largest * least_squared}, true, counts);
    return counts[1] > counts[0] ? TS_BY_QR : TS_BY_DQDS;
}
