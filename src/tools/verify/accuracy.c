#include "verify/accuracy.h"

#include "base/util.h"

#include <math.h>
#include <string.h>

enum { FULL_CHECK_ORDER = 3000, SAMPLED_COLUMNS = 128 };

static double entry_of(const tristar_matrix *a, int64_t i, int64_t k, int64_t part)
{
    if (k && a->structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL)
        return k < 0 ? a->e[i - 1] : a->upper[i];
    return symmetric_entry(a, i, k, part);
}

/* Sets `sum` to a part of row i of the scaled (A - w B) Q, real or imaginary, for the vectors in
 * `block`. */
static void residual_row(const struct answer *x, const struct norms *norms, int64_t i, int64_t part,
                         struct ts_range block, double *restrict sum)
{
    const struct vectors *v = &x->vectors;
    const int64_t across = vectors_across(v);
    const int64_t count = block.end - block.first;
    const int64_t width = symmetric_width(&x->a);
    memset(sum, 0, (size_t)count * sizeof *sum);
    for (int64_t k = -width; k <= width; k++) {
        const int64_t column = symmetric_column(&x->a, i, k);
        for (int64_t turn = 0; column >= 0 && turn <= v->is_complex; turn++) {
            const int64_t from = part ^ turn;
            const double a = entry_of(&x->a, i, k, part - from) * norms->scale * norms->unit;
            const double b = mass_entry(&x->a, i, k, part - from) * norms->b_scale * norms->unit;
            const double *q = vectors_entry(v, column, block.first) + from;
            for (int64_t j = 0; b == 0 && j < count; j++)
                sum[j] += a * q[j * across];
            for (int64_t j = 0; b != 0 && j < count; j++)
                sum[j] += (a - norms_shift(norms, x->w[block.first + j]) * b) * q[j * across];
        }
    }
}

static double largest_residual(const struct answer *x, const struct norms *norms)
{
    const struct vectors *v = &x->vectors;
    double largest = 0;
    for (int64_t first = 0; first < v->count; first += vectors_block(v)) {
        const struct ts_range block = {first, ts_min(first + vectors_block(v), v->count)};
        double squares[VECTOR_BLOCK] = {0};
        double lengths[VECTOR_BLOCK] = {0};
        double row[VECTOR_BLOCK] = {0};
        for (int64_t i = 0; i < v->n; i++)
            for (int64_t part = 0; part <= v->is_complex; part++) {
                residual_row(x, norms, i, part, block, row);
                for (int64_t j = 0; j < block.end - first; j++)
                    squares[j] += row[j] * row[j];
                for (int64_t j = 0; mass_of(&x->a) && j < block.end - first; j++) {
                    const double entry = vectors_entry(v, i, first + j)[part] * norms->unit;
                    lengths[j] += entry * entry;
                }
            }
        for (int64_t j = 0; j < block.end - first; j++)
            largest =
                worse(largest, norms_residual(norms, x->w[first + j], squares[j], lengths[j]));
    }
    return largest;
}

int64_t accuracy_affordable_columns(int64_t n, int64_t count)
{
    const double full = (double)n * (double)count * (double)count;
    return full <= pow(FULL_CHECK_ORDER, 3) || count < SAMPLED_COLUMNS ? count : SAMPLED_COLUMNS;
}

bool answer_measure(const struct answer *x, int64_t columns, struct accuracy *accuracy)
{
    struct norms norms;
    *accuracy = (struct accuracy){.checked = columns, .ascending = true};
    if (x->a.n == 0 || x->vectors.count == 0)
        return true;
    for (int64_t j = 1; j < x->vectors.count; j++)
        accuracy->ascending = accuracy->ascending && x->w[j - 1] <= x->w[j];
    if (!norms_measure(&x->a, &norms))
        return false;
    accuracy->residual = largest_residual(x, &norms);
    return orthogonality_measure_in(mass_of(&x->a), &x->vectors,
                                    x->a.structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL ? 0 : columns,
                                    &accuracy->orthogonality);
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
