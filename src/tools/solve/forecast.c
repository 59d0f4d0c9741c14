#include "solve/forecast.h"

#include "cli/memory.h"
#include "plan/reducible.h"

#include <inttypes.h>
#include <math.h>

bool forecast_has_side(const struct arguments *args, bool right)
{
    return !args->values_only &&
           (args->check || (right ? args->other || !args->vectors : args->vectors || !args->other));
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
               : (args->vectors && args->other ? 2 : 1) * (int)matrix_parts(&run->matrix);
}

/* With the options as they are. A matrix that the library refuses is left for the solve to name. */
static double total(const struct run *run)
{
    const tristar_matrix a = matrix_for_vectors(&run->matrix, false);
    const int arrays = vector_arrays(run);
    double bytes = 0;
    /* To be written like U, a V that is not square is copied. */
    const bool copies = run->matrix.structure == BIDIAGONAL && run->args->vectors &&
                        run->args->other && run->count < matrix_columns(&run->matrix);
    if (run->matrix.structure == BIDIAGONAL)
        tristar_svd_select_memory(run->args->options, a.n, run->count, arrays, &bytes);
    else
        tristar_matrix_memory(run->args->options, &a, run->count, arrays > 0, &bytes);
    return bytes + (arrays + copies) * (double)a.n * (double)run->count * sizeof(double);
}

void forecast_make(struct run *run)
{
    static const char *const ways[] = {"never", "always"};
    const struct matrix *m = &run->matrix;
    tristar_options *options = run->args->options;
    run->forecast = total(run);
    if (run->forecast <= run->budget || !(m->structure & (BANDED | PENCIL)) ||
        !option_is(options, "reduction", "auto"))
        return;
    const int64_t parts = matrix_parts(m);
    const struct ts_band band = {m->n,  m->width,     m->entries, parts * (m->width + 1),
                                 parts, m->is_complex};
    const bool may_reduce = m->structure == BANDED && ts_band_may_be_forced(&band);
    for (int k = 0; k <= may_reduce && run->forecast > run->budget; k++) {
        tristar_options_set(options, "reduction", ways[k]);
        const double other = total(run);
        run->reduction = other < run->forecast ? ways[k] : run->reduction;
        run->forecast = fmin(run->forecast, other);
    }
    tristar_options_set(options, "reduction", "auto");
}

/* Only flags that the command takes. */
static const char *advice(const struct run *run)
{
    const enum structure structure = run->matrix.structure;
    if (run->args->command == TUNE)
        return "tune on a smaller matrix";
    if (run->args->command == BENCH)
        return "use --values-only, or fewer with --index";
    return structure == BIDIAGONAL
               ? "use --values-only, fewer with --index or --range, or one of --left and "
                 "--right without --check"
           : structure == UNSYMMETRIC || run->args->other
               ? "use --values-only, or fewer with --index or --range"
               : "use --values-only, fewer with --index or --range, or stream all with "
                 "--vectors OUT.npy and --memory";
}

bool forecast_fits(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    if (run->forecast <= run->budget)
        return !run->reduction ||
               succeeds(tristar_options_set(run->args->options, "reduction", run->reduction),
                        run->fault);
    const struct size_text needed = size_text(run->forecast);
    const struct size_text available = size_text(run->budget);
    struct arguments fewer = *run->args;
    fewer.values_only = true;
    struct run least = {.args = &fewer, .matrix = *m, .budget = run->budget, .count = run->count};
    forecast_make(&least);
    if (least.forecast > run->budget)
        return FAIL(
            run->fault, OUTCOME_MEMORY, "%s of order %" PRId64 " needs %s%s, and %s is available",
            structure_text(m).text, m->n,
            fewer.command & (GAUSS | TUNE) ? needed.text : size_text(least.forecast).text,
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
    struct run run = {.args = args, .fault = fault, .matrix = *matrix, .count = count};
    run.budget = memory_available();
    forecast_make(&run);
    return forecast_fits(&run);
}
