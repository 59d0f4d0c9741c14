#include "verify/accuracy.h"

#include "base/util.h"

#include <math.h>

enum { FULL_CHECK_ORDER = 3000, SAMPLED_COLUMNS = 128 };

/* Sets `sum` to a part of row i of scale (A - w) Q, real or imaginary, for the vectors in `block`.
 */
static void residual_row(const struct answer *x, double scale, int64_t i, int64_t part,
                         struct ts_range block, double *restrict sum)
{
    const struct vectors *v = &x->vectors;
    const int64_t across = vectors_across(v);
    const int64_t count = block.end - block.first;
    const int64_t width = symmetric_width(&x->a);
    const double diagonal = symmetric_entry(&x->a, i, 0) * scale;
    const double *q = vectors_entry(v, i, block.first);
    for (int64_t j = 0; j < count; j++)
        sum[j] = (diagonal - x->w[block.first + j] * scale) * q[j * across + part];
    for (int64_t k = -width; k <= width; k++) {
        const int64_t column = symmetric_column(&x->a, i, k);
        if (k == 0 || column < 0)
            continue;
        const double *link = v->is_complex ? x->links + 2 * ts_min(i, column) : NULL;
        const double real = (link ? link[0] : symmetric_entry(&x->a, i, k)) * scale;
        q = vectors_entry(v, column, block.first);
        for (int64_t j = 0; j < count; j++)
            sum[j] += real * q[j * across + part];
        /* Above the diagonal the link is conjugated, and i^2 is -1. */
        for (int64_t j = 0; link && j < count; j++)
            sum[j] += ((k < 0) == part ? scale : -scale) * link[1] * q[j * across + 1 - part];
    }
}

static double largest_residual(const struct answer *x, double scale)
{
    const struct vectors *v = &x->vectors;
    double largest = 0;
    for (int64_t first = 0; first < v->count; first += vectors_block(v)) {
        const struct ts_range block = {first, ts_min(first + vectors_block(v), v->count)};
        double squares[VECTOR_BLOCK] = {0};
        double row[VECTOR_BLOCK] = {0};
        for (int64_t i = 0; i < v->n; i++)
            for (int64_t part = 0; part <= v->is_complex; part++) {
                residual_row(x, scale, i, part, block, row);
                for (int64_t j = 0; j < block.end - first; j++)
                    squares[j] += row[j] * row[j];
            }
        for (int64_t j = 0; j < block.end - first; j++)
            largest = worse(largest, squares[j]);
    }
    return sqrt(largest);
}

int64_t accuracy_affordable_columns(int64_t n, int64_t count)
{
    const double full = (double)n * (double)count * (double)count;
    return full <= pow(FULL_CHECK_ORDER, 3) || count < SAMPLED_COLUMNS ? count : SAMPLED_COLUMNS;
}

bool answer_measure(const struct answer *x, int64_t columns, struct accuracy *accuracy)
{
    double norm = 0;
    double scale = 1;
    *accuracy = (struct accuracy){.checked = columns, .ascending = true};
    if (x->a.n == 0 || x->vectors.count == 0)
        return true;
    for (int64_t j = 1; j < x->vectors.count; j++)
        accuracy->ascending = accuracy->ascending && x->w[j - 1] <= x->w[j];
    if (!symmetric_norm(&x->a, &norm, &scale))
        return false;
    accuracy->residual = largest_residual(x, scale) / (norm > 0 ? norm : 1);
    return orthogonality_measure(&x->vectors, columns, &accuracy->orthogonality);
}

bool accuracy_measure(const struct eigenpairs *p, int64_t columns, struct accuracy *accuracy)
{
    const struct answer x = {.a = symmetric_tridiagonal(p->n, p->d, p->e),
                             .w = p->w,
                             .vectors = {p->n, p->count, p->q, p->ldq, p->row_major, false}};
    return answer_measure(&x, columns, accuracy);
}

struct accuracy accuracy_bounds(int64_t n, bool adc2)
{
    if (adc2 || n > 20000)
        return (struct accuracy){.residual = 1e-13, .orthogonality = 1e-13};
    return (struct accuracy){.residual = 2e-14, .orthogonality = 5e-14};
}

bool accuracy_within(const struct accuracy *measured, const struct accuracy *bounds)
{
    return measured->ascending && measured->residual <= bounds->residual &&
           measured->orthogonality <= bounds->orthogonality;
}
