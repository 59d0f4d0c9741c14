#include "solve/forecast.h"

#include "cli/memory.h"
#include "plan/reducible.h"

#include <inttypes.h>
#include <math.h>
#include <sched.h>

/* The bytes that a job takes for each row, beside its vectors, where little deflates. */
struct row_bytes {
    double fixed, per_core, per_diagonal;
};

enum extent { VALUES, SOME, ALL, EXTENTS };

static const struct row_bytes for_tridiagonal[EXTENTS] = {
    {350, 22, 0}, {1200, 0, 0}, {4200, 850, 0}};
static const struct row_bytes for_ring[EXTENTS] = {{400, 22, 0}, {1900, 0, 0}, {6500, 950, 0}};
static const struct row_bytes for_band[EXTENTS] = {
    {440, 22, 215}, {1100, 0, 770}, {2400, 2280, 2700}};
static const struct row_bytes for_svd[EXTENTS] = {{370, 22, 0}, {5000, 1580, 0}, {8100, 1580, 0}};

/* Bisection takes so much, and inverse iteration a copy of the vectors too. They serve up to this
 * many values, or for vectors a count whose square is up to so many times the order. */
enum { DIRECT_BYTES = 45, DIRECT_VALUES = 100, DIRECT_SQUARE = 30 };

/* ADC2's samples. */
enum { SAMPLED_BYTES = 11000 };

/* With fewer rows than this for each diagonal, LAPACK's reduction is at worst a little slower than
 * the chains, and it takes less memory. Without vectors it is dense for the widest only. */
enum { ROWS_TO_REDUCE = 100, ROWS_TO_REDUCE_DENSELY = 8 };

bool forecast_has_side(const struct arguments *args, bool right)
{
    return !args->values_only &&
           (args->check || (right ? args->right || !args->vectors : args->vectors || !args->right));
}

static bool has_vectors(const struct arguments *args)
{
    return !args->values_only && args->command != GAUSS;
}

static int vector_arrays(const struct run *run)
{
    const struct arguments *args = run->args;
    return !has_vectors(args) ? 0
           : run->matrix.structure == BIDIAGONAL
               ? forecast_has_side(args, false) + forecast_has_side(args, true)
           : run->matrix.structure == HERMITIAN ? 2
                                                : 1;
}

static double forecast_vectors(const struct run *run)
{
    return vector_arrays(run) * (double)run->matrix.n * (double)run->count * sizeof(double);
}

static bool may_be_reduced(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    const tristar_options *options = run->args->options;
    const struct ts_band band = {m->n, m->width, m->entries, m->width + 1, 1};
    return m->structure == BANDED && !option_is(options, "reduction", "never") &&
           (option_is(options, "reduction", "always") ||
            (m->n < ROWS_TO_REDUCE * m->width && !ts_band_is_graded(&band)));
}

static double cores_of(const tristar_options *options)
{
    cpu_set_t cpus;
    const int64_t asked = option_number(options, "cores");
    return asked >= 0 || sched_getaffinity(0, sizeof cpus, &cpus) != 0 ? fmax((double)asked, 1)
                                                                       : CPU_COUNT(&cpus);
}

static double bytes_for_a_row(const struct run *run, bool reduced)
{
    const struct matrix *m = &run->matrix;
    const tristar_options *options = run->args->options;
    const double n = (double)m->n;
    const double count = (double)run->count;
    const double width = (double)m->width;
    const bool vectors = has_vectors(run->args);
    const bool few = run->args->selection.kind != SELECT_ALL &&
                     (vectors ? count * count < DIRECT_SQUARE * n : count <= DIRECT_VALUES);
    const bool plain = reduced || m->structure & (TRIDIAGONAL | HERMITIAN);
    const bool dense = vectors || n < ROWS_TO_REDUCE_DENSELY * width;
    const double reduction = !reduced ? 0 : sizeof(double) * (dense ? n + width : 4 * width);
    if (few && plain && !option_is(options, "selection", "factor"))
        return reduction + DIRECT_BYTES + (vectors ? sizeof(double) * count : 0);
    const bool some = m->structure == BIDIAGONAL ? vector_arrays(run) == 1 : few;
    const struct row_bytes bytes = (plain                      ? for_tridiagonal
                                    : m->structure == PERIODIC ? for_ring
                                    : m->structure == BANDED   ? for_band
                                                               : for_svd)[!vectors ? VALUES
                                                                        : some   ? SOME
                                                                                 : ALL];
    return reduction + bytes.fixed + bytes.per_core * cores_of(options) +
           bytes.per_diagonal * width +
           (vectors && option_is(options, "method", "adc2") ? SAMPLED_BYTES : 0);
}

static double total(const struct run *run, bool reduced)
{
    return forecast_vectors(run) + (double)run->matrix.n * bytes_for_a_row(run, reduced);
}

double forecast_total(const struct run *run)
{
    return total(run, may_be_reduced(run));
}

/* The library may take chains, or a dense reduction, so it is told if one of them has no room. */
static bool rule_out_what_does_not_fit(const struct run *run)
{
    tristar_options *options = run->args->options;
    const double dense = sizeof(double) * (double)run->matrix.n * (double)run->matrix.n;
    if (total(run, false) > run->budget)
        return succeeds(tristar_options_set(options, "reduction", "always"), run->fault);
    return !(run->args->values_only && may_be_reduced(run) &&
             option_is(options, "reduction", "auto") &&
             forecast_total(run) + dense > run->budget) ||
           succeeds(tristar_options_set(options, "reduction", "never"), run->fault);
}

/* Only flags that the command takes. */
static const char *advice(const struct run *run)
{
    const enum structure structure = run->matrix.structure;
    if (run->args->command == TUNE)
        return "tune on a smaller matrix";
    if (run->args->command == BENCH)
        return structure == BIDIAGONAL ? "use --values-only"
                                       : "use --values-only, or fewer with --index";
    return structure == BIDIAGONAL
               ? "use --values-only, or one of --left and --right without --check"
           : structure == HERMITIAN
               ? "use --values-only, or fewer with --index or --range"
               : "use --values-only, fewer with --index or --range, or stream all with "
                 "--vectors OUT.npy and --memory";
}

bool forecast_fits(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    const struct size_text needed = size_text(forecast_total(run));
    const struct size_text available = size_text(run->budget);
    struct arguments fewer = *run->args;
    fewer.values_only = true;
    const double least =
        forecast_total(&(struct run){.args = &fewer, .matrix = *m, .count = run->count});
    if (forecast_total(run) <= run->budget)
        return rule_out_what_does_not_fit(run);
    if (least > run->budget)
        return FAIL(
            run->fault, OUTCOME_MEMORY, "%s of order %" PRId64 " needs %s%s, and %s is available",
            structure_text(m).text, m->n,
            fewer.command & (GAUSS | TUNE) ? needed.text : size_text(least).text,
            fewer.command & (GAUSS | TUNE) ? "" : " even with --values-only", available.text);
    return FAIL(run->fault, OUTCOME_MEMORY,
                "%" PRId64 " %svectors of order %" PRId64
                " need %s of memory for %s, and %s is available; %s",
                run->count, m->structure == BIDIAGONAL ? "singular " : "eigen", m->n, needed.text,
                structure_text(m).text, available.text, advice(run));
}

bool forecast_allows(const struct arguments *args, const struct matrix *matrix, int64_t count,
                     struct fault *fault)
{
    return forecast_fits(&(struct run){.args = args,
                                       .fault = fault,
                                       .matrix = *matrix,
                                       .budget = memory_available(),
                                       .count = count});
}
