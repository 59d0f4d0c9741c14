#include "plan/memory.h"

#include "base/error.h"

#include <inttypes.h>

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

/* A panel, unless its merges have unusually high ranks, and its rows as the callback gets them. */
static double panel_bytes(int64_t n, int64_t height)
{
    return sizeof(double) *
           (double)(ts_usual_columns(n) * (ts_column_stride(height) + 2) + (4 + height) * n);
}

double ts_stream_bytes(const struct ts_settings *settings, int64_t n, double chain)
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
        return TS_FAIL(
            TRISTAR_ERROR_MEMORY,
            "the memory budget is too small: order %" PRId64 " needs %.0f MiB, not %" PRId64, n,
            ceil(ts_stream_bytes(settings, n, chain) / 0x1p20), settings->memory >> 20);
    return TRISTAR_OK;
}
