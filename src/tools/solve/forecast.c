#include "solve/forecast.h"

#include "base/reducible.h"

#include <inttypes.h>
#include <math.h>

/* Roughly what a solve takes for each row, beside the vectors themselves. A few need a copy of
 * themselves, and little more. */
enum { BYTES_FOR_ALL = 14000, BYTES_FOR_SOME = 2500, BYTES_FOR_FEW = 100 };

/* What each merge in the chains of a band or a ring adds to that. */
enum { CHAINED_FOR_ALL = 4000, CHAINED_FOR_SOME = 600, CHAINED_FOR_VALUES = 300 };

/* With fewer rows than this for each diagonal, LAPACK's reduction is at worst a little slower than
 * the chains, and it takes less memory. Without vectors it is dense for the widest only. */
enum { ROWS_TO_REDUCE = 100, ROWS_TO_REDUCE_DENSELY = 8 };

bool forecast_has_side(const struct arguments *args, bool right)
{
    return !args->values_only &&
           (args->check || (right ? args->right || !args->vectors : args->vectors || !args->right));
}

double forecast_vectors(const struct run *run)
{
    const struct arguments *args = run->args;
    const int arrays = args->command == SVD
                           ? forecast_has_side(args, false) + forecast_has_side(args, true)
                       : args->values_only                  ? 0
                       : run->matrix.structure == HERMITIAN ? 2
                                                            : 1;
    return arrays * (double)run->matrix.n * (double)run->count * sizeof(double);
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

static double bytes_for_a_row(const struct run *run, bool reduced)
{
    const struct matrix *m = &run->matrix;
    const bool values = run->args->values_only;
    const bool all = run->args->selection.kind == SELECT_ALL;
    const double tridiagonal = values ? BYTES_PER_ORDER : all ? BYTES_FOR_ALL : BYTES_FOR_SOME;
    if (reduced) {
        const bool dense = !values || m->n < ROWS_TO_REDUCE_DENSELY * m->width;
        return tridiagonal + sizeof(double) * (double)(dense ? m->n : m->width);
    }
    if (m->structure & (BANDED | PERIODIC)) {
        /* A band also carries more boundary rows, which shows where there are no vectors. */
        const int64_t merges = m->width + (values && m->structure == BANDED);
        const int each = values ? CHAINED_FOR_VALUES : all ? CHAINED_FOR_ALL : CHAINED_FOR_SOME;
        return tridiagonal + (double)(merges * each);
    }
    return values || all ? tridiagonal
                         : fmin(tridiagonal, BYTES_FOR_FEW + sizeof(double) * (double)run->count);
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

bool forecast_fits(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    const struct size_text needed = size_text(forecast_total(run));
    const struct size_text available = size_text(run->budget);
    if (forecast_total(run) <= run->budget)
        return rule_out_what_does_not_fit(run);
    if (run->args->values_only)
        return FAIL(run->fault, OUTCOME_MEMORY,
                    "order %" PRId64 " needs %s even with --values-only, and %s is available", m->n,
                    needed.text, available.text);
    return FAIL(run->fault, OUTCOME_MEMORY,
                "%" PRId64 " %svectors of order %" PRId64
                " need %s of memory, and %s is available; use --values-only, %s",
                run->count, m->structure == BIDIAGONAL ? "singular " : "eigen", m->n, needed.text,
                available.text,
                m->structure == BIDIAGONAL  ? "or one of --left and --right without --check"
                : m->structure == HERMITIAN ? "or fewer with --index or --range"
                                            : "fewer with --index or --range, or stream all with "
                                              "--vectors OUT.npy and --memory");
}
