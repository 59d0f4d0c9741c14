#include "select/direct.h"

#include "factor/scale.h"
#include "plan/workspaces.h"

#include <float.h>
#include <math.h>

/* A row of zeros has no scale to keep. */
static double least_scale(const struct ts_tridiagonal *t, const double *scale)
{
    double least = 1;
    for (int64_t i = 0; i < t->n; i++) {
        if (scale[i] < TS_LEAST_SCALE &&
            (t->d[i] != 0 || (i > 0 && t->e[i - 1] != 0) || (i + 1 < t->n && t->e[i] != 0)))
            return 0;
        least = ts_smaller(least, scale[i]);
    }
    return least;
}

static bool has_tiny_row(const struct ts_tridiagonal *t)
{
    for (int64_t i = 0; i < t->n; i++)
        if (fabs(t->d[i]) + (i > 0 ? fabs(t->e[i - 1]) : 0) + (i + 1 < t->n ? fabs(t->e[i]) : 0) <
            TS_LEAST_SCALE)
            return true;
    return false;
}

tristar_status ts_direct_create(struct ts_direct *direct, const struct ts_tridiagonal *t)
{
    const int64_t n = t->n;
    struct ts_block scales;
    if (!ts_block_acquire(&direct->matrix_storage, 2 * n + 5 * direct->count, sizeof(double), 0) ||
        !ts_block_acquire(&scales, 2 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *d = direct->matrix_storage.start;
    double *e = d + n;
    direct->t = (struct ts_tridiagonal){n, d, e};
    direct->values = e + n;
    direct->shifts = direct->values + direct->count;
    direct->residuals = direct->shifts + direct->count;
    direct->blocks = (struct ts_range *)(direct->residuals + direct->count);
    const double largest =
        ts_larger(ts_largest_magnitude(n, t->d), ts_largest_magnitude(n - 1, t->e));
    direct->exponent = largest > 0 ? ilogb(largest) : 0;
    direct->norm = ldexp(largest, -direct->exponent);
    ts_scale(n, t->d, 1, direct->exponent, d);
    ts_scale(n - 1, t->e, 1, direct->exponent, e);
    ts_row_scales(n, d, e, TS_LEAST_SCALE / 2, scales.start);
    direct->least_scale = largest > 0 ? least_scale(t, scales.start) : 0;
    ts_block_release(&scales);
    for (int64_t i = 0; i + 1 < n; i++)
        if (fabs(e[i]) <= TS_SPLIT || ts_link_is_negligible(e[i], d[i], d[i + 1])) {
            e[i] = TS_SPLIT;
            direct->splits = true;
        }
    /* Only a block with a scale of its own can do better than that. */
    if (direct->below_rows && largest > 0)
        direct->least_scale = direct->least_scale == 0 && direct->splits && has_tiny_row(&direct->t)
                                  ? 0
                                  : TS_LEAST_SCALE;
    return TRISTAR_OK;
}

tristar_status ts_direct_allocate_vectors(struct ts_direct *direct)
{
    const int64_t count = direct->count;
    direct->ld = ts_column_stride(direct->t.n);
    direct->parts = ts_gram_parts(direct->t.n, count);
    if (!ts_block_acquire(&direct->vector_storage, direct->ld + (direct->parts + 1) * count,
                          (size_t)count * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    direct->x = direct->vector_storage.start;
    direct->gram = direct->x + direct->ld * count;
    return TRISTAR_OK;
}

void ts_direct_free(struct ts_direct *direct)
{
    ts_block_release(&direct->matrix_storage);
    ts_block_release(&direct->vector_storage);
}

/* Bisection leaves the 0 of a row of zeros one step of its finest grid away. */
bool ts_direct_unscale(const struct ts_direct *direct)
{
    for (int64_t j = 0; j < direct->count; j++) {
        const bool is_zero = fabs(direct->values[j]) <= DBL_EPSILON * TS_LEAST_SCALE;
        direct->values[j] = is_zero ? 0 : ldexp(direct->values[j], direct->exponent);
        if (isinf(direct->values[j]))
            return false;
    }
    return true;
}
