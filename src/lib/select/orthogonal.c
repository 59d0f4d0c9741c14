#include "select/orthogonal.h"

#include "kernels/multiply.h"

#include <math.h>

/* So many rows stay in cache while all their columns meet. */
enum { SLAB = 192, WIDTH = 48 };

tristar_status ts_form_gram(void *state, struct ts_range parts)
{
    const struct ts_direct *direct = state;
    const int64_t size = direct->count * direct->count;
    for (int64_t part = parts.first; part < parts.end; part++) {
        const struct ts_range rows = ts_direct_rows(direct, part);
        double *gram = memset(direct->gram + (part + 1) * size, 0, (size_t)size * sizeof(double));
        for (int64_t i = rows.first; i < rows.end; i += SLAB)
            direct->kernels->gram(ts_min(SLAB, rows.end - i), direct->count, direct->x + i,
                                  direct->ld, gram);
    }
    return TRISTAR_OK;
}

static double departure(int64_t count, const double *gram)
{
    double largest = 0;
    for (int64_t i = 0; i < count; i++) {
        double sum = 0;
        for (int64_t j = 0; j < count; j++)
            sum += fabs(gram[ts_max(i, j) * count + ts_min(i, j)] - (i == j));
        largest = ts_larger(largest, isnan(sum) ? INFINITY : sum);
    }
    return largest;
}

static double dot(int64_t count, const double *x, const double *y)
{
    double sum[2] = {count % 2 ? x[count - 1] * y[count - 1] : 0, 0};
    for (int64_t i = 0; i + 1 < count; i += 2)
        for (int c = 0; c < 2; c++)
            sum[c] += x[i + c] * y[i + c];
    return sum[0] + sum[1];
}

/* L = R^T, row by row. Row i of R^-1 then solves L y = e_i. Near the identity the second order is
 * below rounding error, and R^-1 - I is minus the upper half of G - I. */
bool ts_factor_gram(struct ts_direct *direct)
{
    static const double least_pivot = 1e-12;
    const int64_t k = direct->count;
    double *inverse = memset(direct->gram, 0, (size_t)(k * k) * sizeof(double));
    double *l = direct->gram + k * k;
    for (int64_t part = 1; part < direct->parts; part++)
        for (int64_t i = 0; i < k * k; i++)
            l[i] += l[part * k * k + i];
    direct->departure = departure(k, l);
    if (direct->departure < 0x1p-27) {
        for (int64_t i = 0; i < k; i++)
            for (int64_t j = i; j < k; j++)
                inverse[i * k + j] = i == j ? (1 - l[j * k + i]) / 2 : -l[j * k + i];
        return true;
    }
    for (int64_t i = 0; i < k; i++) {
        double *row = l + i * k;
        for (int64_t j = 0; j < i; j++)
            row[j] = (row[j] - dot(j, row, l + j * k)) / l[j * k + j];
        const double pivot = row[i] - dot(i, row, row);
        if (!(pivot > least_pivot))
            return false;
        row[i] = sqrt(pivot);
    }
    for (int64_t i = 0; i < k; i++) {
        double *y = inverse + i * k;
        for (int64_t j = i; j < k; j++)
            y[j] = ((i == j) - dot(j - i, l + j * k + i, y + i)) / l[j * k + j];
        y[i] -= 1;
    }
    return true;
}

/* From the last columns to the first, which are their inputs. */
static void multiply_slab(const struct ts_direct *direct, int64_t height, double *const *in,
                          double *const *out)
{
    for (int64_t end = direct->count; end > 0; end -= WIDTH) {
        const int64_t first = ts_max(end - WIDTH, 0);
        ts_multiply(direct->kernels, &(struct ts_multiplication){.height = height,
                                                                 .width = end - first,
                                                                 .stored_count = end,
                                                                 .stored_ld = direct->count,
                                                                 .stored_in = in,
                                                                 .stored = direct->gram + first,
                                                                 .start = in + first,
                                                                 .out = out});
        for (int64_t j = first; j < end; j++)
            memcpy(in[j], out[j - first], (size_t)height * sizeof(double));
    }
}

tristar_status ts_orthogonalise(void *state, struct ts_range parts)
{
    const struct ts_direct *direct = state;
    const int64_t width = ts_min(WIDTH, direct->count);
    struct ts_block scratch;
    if (!ts_block_acquire(&scratch, width * SLAB + direct->count, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *out[WIDTH];
    for (int64_t j = 0; j < width; j++)
        out[j] = (double *)scratch.start + j * SLAB;
    double **in = (double **)((double *)scratch.start + width * SLAB);
    const int64_t end = ts_direct_rows(direct, parts.end - 1).end;
    for (int64_t i = ts_direct_rows(direct, parts.first).first; i < end; i += SLAB) {
        for (int64_t j = 0; j < direct->count; j++)
            in[j] = direct->x + j * direct->ld + i;
        multiply_slab(direct, ts_min(SLAB, end - i), in, out);
    }
    ts_block_release(&scratch);
    return TRISTAR_OK;
}

tristar_status ts_store_vectors(void *state, struct ts_range parts)
{
    const struct ts_direct *direct = state;
    const int64_t first = ts_direct_rows(direct, parts.first).first;
    const int64_t rows = ts_min(ts_direct_rows(direct, parts.end - 1).end, direct->t.n) - first;
    for (int64_t j = 0; j < direct->count; j += WIDTH) {
        const int64_t width = ts_min(WIDTH, direct->count - j);
        const double *columns[WIDTH];
        for (int64_t c = 0; c < width; c++)
            columns[c] = direct->x + (j + c) * direct->ld + first;
        if (direct->q.row_major)
            direct->kernels->transpose(rows, width, columns, ts_matrix_at(&direct->q, first, j),
                                       direct->q.ld);
        for (int64_t c = 0; !direct->q.row_major && c < width; c++)
            memcpy(ts_matrix_at(&direct->q, first, j + c), columns[c],
                   (size_t)rows * sizeof(double));
    }
    return TRISTAR_OK;
}
