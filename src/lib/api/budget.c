#include "api/budget.h"

#include "api/options.h"
#include "base/check.h"
#include "base/error.h"
#include "expand/columns.h"
#include "runtime/floats.h"
#include "structures/structures.h"

#include <inttypes.h>
#include <math.h>

/* A factorization with its forms, with a margin over the sizes seen without deflation. */
static double shared_bytes(const struct ts_settings *settings, int64_t n, double chain)
{
    const double levels = log2(2 + (double)n / 8);
    const double hss_levels = settings->method == TS_METHOD_DENSE
                                  ? 0
                                  : log2(1 + 2 * (double)n / (double)settings->hss_threshold);
    const double per_form = settings->method == TS_METHOD_ADC2 ? 3000 : 900;
    const double for_leaves = 2000 / (double)settings->leaf_size - 2000.0 / 64;
    return 0x1p24 +
           (double)n * chain * (350 + 50 * levels + (per_form + fmax(for_leaves, 0)) * hss_levels);
}

/* A panel, and its rows as the callback gets them. */
static double panel_bytes(int64_t n, int64_t height)
{
    return (double)ts_columns_bytes(n, height) + sizeof(double) * (double)(height * n);
}

static double least_bytes(const struct ts_settings *settings, int64_t n, double chain)
{
    return ceil(shared_bytes(settings, n, chain) + panel_bytes(n, TS_ROW_GROUP)) + 1;
}

tristar_status ts_budget_fit(const struct ts_settings *settings, int64_t n, double chain,
                             int64_t *panel_height, int64_t *panels)
{
    const double room = (double)settings->memory - shared_bytes(settings, n, chain);
    while (*panel_height > TS_ROW_GROUP && panel_bytes(n, *panel_height) > room)
        *panel_height -= TS_ROW_GROUP;
    *panels = (int64_t)(room / panel_bytes(n, *panel_height));
    if (*panels < 1)
        return TS_FAIL(TRISTAR_ERROR_MEMORY,
                       "the memory budget is too small: order %" PRId64
                       " needs %.0f MiB, not %" PRId64,
                       n, ceil(least_bytes(settings, n, chain) / 0x1p20), settings->memory >> 20);
    return TRISTAR_OK;
}

static tristar_status least_for(const tristar_options *options, int64_t n, double chain,
                                double *bytes)
{
    struct ts_settings settings;
    TS_REQUIRE(bytes);
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_settings_load(&settings, options ? &options->settings : NULL));
    *bytes = least_bytes(&settings, n, chain);
    return TRISTAR_OK;
}

tristar_status tristar_stream_memory(const tristar_options *options, int64_t n, double *bytes)
{
    TS_HOLD_FLOATS;
    return least_for(options, n, 1, bytes);
}

tristar_status tristar_matrix_stream_memory(const tristar_options *options, const tristar_matrix *a,
                                            double *bytes)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    return least_for(options, a->n, ts_problem_chain(&problem), bytes);
}
