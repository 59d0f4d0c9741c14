#include "plan/time.h"

#include "kernels/lanes.h"

#define VALUE(name, value) value,
struct ts_costs ts_costs = {TS_COSTS(VALUE)};

static const struct ts_costs *const c = &ts_costs;

const struct ts_structure ts_reduced = {.chain = 1, .recurrence = true, .sturm = true};

static double merged_columns(int64_t n)
{
    return (double)n * log2(1 + (double)n / 8);
}

/* Each of a band's merges carries twice as many rows as its width, and half its chain's z. A
 * rank-one problem is only one merge. */
double ts_factor_seconds(const struct ts_problem *problem)
{
    const int64_t n = problem->t.n;
    const int64_t width = ts_problem_width(problem);
    const int64_t terms = ts_problem_terms(problem);
    const double merges = c->factor * merged_columns(n) * (problem->rank_one.z ? 0.25 : 1);
    return width > 0 ? (double)terms *
                           (merges + ts_apply_seconds(n, ts_parts(ts_has_complex_entries(problem)) *
                                                             (2 * width + terms / 2)))
                     : merges;
}

/* An entry takes 1.3 n flops in dense merges, and some 400 through the forms. */
double ts_expand_seconds(int64_t n, int64_t rows)
{
    return (double)rows * (double)n * fmin(1.3 * (double)n, 400) / c->expand_rate;
}

double ts_apply_seconds(int64_t n, int64_t vectors)
{
    return merged_columns(n) * fmin(c->apply_thin * (double)(vectors + 1),
                                    c->apply + c->apply_vector * (double)vectors);
}

/* The forms take half a factor phase, and filled rows halve the rest. */
double ts_columns_seconds(const struct ts_problem *problem)
{
    const int64_t n = problem->t.n;
    return c->factor * merged_columns(n) / 2 +
           ts_expand_seconds(n, ts_parts(problem->is_complex) * n) /
               (problem->structure->recurrence ? 2 : 1);
}

double ts_factored_seconds(const struct ts_problem *problem, int64_t count, bool vectors)
{
    const double each =
        vectors ? fmin(ts_columns_seconds(problem),
                       ts_apply_seconds(problem->t.n, ts_parts(problem->is_complex) * count))
                : 0;
    return ts_factor_seconds(problem) + ts_problem_chain(problem) * each;
}

double ts_direct_seconds(int64_t n, int64_t count, bool vectors)
{
    const double k = (double)count;
    const double values = (c->bisect_row + c->bisect_entry * k) * (double)n + c->bisect_value * k;
    return values +
           (vectors ? k * ((c->iterate + c->gram * k) * (double)n + c->cholesky * k * k) : 0);
}

double ts_probe_seconds(const struct ts_problem *problem)
{
    const double b = (double)ts_sliced_width(problem);
    return (double)(ts_parts(problem->is_complex) * problem->t.n) *
           (c->probe_row + b * (c->probe_entry + b * c->probe_update));
}

/* The load takes about as long as each end. */
double ts_count_seconds(const struct ts_problem *problem)
{
    return 3 * ts_probe_seconds(problem);
}

/* Lanes without a vector take as long as the others. */
double ts_slicing_seconds(const struct ts_problem *problem, int64_t count)
{
    const double k = (double)ts_round_up(count, TS_MOST_LANES);
    const double parts = (double)ts_parts(problem->is_complex);
    const double n = parts * (double)problem->t.n;
    return ts_probe_seconds(problem) * (c->slice_probes + c->slice_value * k) +
           k * (c->slice_row * n + parts * k * (c->slice_gram * n + parts * c->slice_ritz * k));
}

/* A pencil's B adds 4 n^3 / 3 flops and n^2 for each vector, at the rate of the way back. The short
 * columns of a complex matrix do not wake OpenBLAS's threads. */
static double dense_seconds(const struct ts_problem *problem, double vectors)
{
    const double n = (double)problem->band.n;
    const double back = vectors + (problem->mass.width > 0 ? 2 * n / 3 + vectors / 2 : 0);
    const double arithmetic = c->dense_cube * n + c->dense_back * back;
    return problem->is_complex ? n * n * (c->dense_entry + c->complex_dense * arithmetic)
                               : n * (c->dense_column + n * (c->dense_entry + arithmetic));
}

double ts_reduction_seconds(const struct ts_problem *problem, enum ts_route route, int64_t count,
                            bool vectors)
{
    enum { CACHED_ORDER = 600 };
    if (route == TS_DENSE)
        return dense_seconds(problem, vectors ? (double)count : 0);
    const double n = (double)problem->band.n;
    const double width = (double)problem->band.width;
    const bool rotates = route == TS_ROTATIONS;
    const double slower = !problem->is_complex ? 1
                          : rotates            ? c->complex_rotate
                                               : c->complex_reflect;
    const double each = rotates ? c->rotate + slower * c->rotate_width * width
                                : slower * (c->reflect + c->reflect_width * width);
    const double cube = n > CACHED_ORDER ? c->rotate_uncached : c->rotate_cached;
    /* What a full matrix saves: reflections then take 4 n^3 / 3 flops, in place of 6 n^2 b. */
    const double saved = rotates ? 0.9 : 7.0 / 9;
    return n * n * each * (1 - saved * width / n) +
           (vectors ? n * n * (c->rotate_back + slower * n * cube) : 0);
}
