#include "verify/accuracy.h"

#include "base/util.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GRAM_BLOCK = 256, FULL_CHECK_ORDER = 3000, SAMPLED_COLUMNS = 128, BISECTIONS = 24 };
enum { SHORT_SUM = 16 };

/* Whether scale * T has an eigenvalue outside (-x, x), by the signs of two LDL^T factorizations. */
static bool reaches(int64_t n, const double *d, const double *e, double scale, double x)
{
    double above = 1;
    double below = 1;
    for (int64_t i = 0; i < n; i++) {
        const double coupling = i > 0 ? e[i - 1] * scale : 0;
        above = x - d[i] * scale - coupling * coupling / above;
        below = x + d[i] * scale - coupling * coupling / below;
        if (above <= 0 || below <= 0)
            return true;
    }
    return false;
}

double tridiagonal_norm(int64_t n, const double *d, const double *e, double *scale)
{
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        largest = fmax(largest, fmax(fabs(d[i]), i + 1 < n ? fabs(e[i]) : 0));
    *scale = ldexp(1, -ilogb(fmax(largest, DBL_MIN)));
    double low = largest * *scale;
    double high = 3 * low;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        if (reaches(n, d, e, *scale, middle))
            low = middle;
        else
            high = middle;
    }
    return low;
}

static double entry(const struct eigenpairs *p, int64_t i, int64_t j)
{
    return p->row_major ? p->q[i * p->ldq + j] : p->q[i + j * p->ldq];
}

static double residual_entry(const struct eigenpairs *p, double scale, int64_t i, int64_t j)
{
    double sum = (p->d[i] * scale - p->w[j] * scale) * entry(p, i, j);
    if (i > 0)
        sum += p->e[i - 1] * scale * entry(p, i - 1, j);
    if (i + 1 < p->n)
        sum += p->e[i] * scale * entry(p, i + 1, j);
    return sum;
}

/* Short sums are added up in extended precision: dgemm's own rounding in a length would exceed the
 * solver's. */
static double residual_and_lengths(const struct eigenpairs *p, double *lengths)
{
    double scale = 1;
    const double norm = tridiagonal_norm(p->n, p->d, p->e, &scale);
    const int64_t block = p->row_major ? GRAM_BLOCK : 2;
    double largest = 0;
    for (int64_t first = 0; first < p->count; first += block) {
        const int64_t width = ts_min(p->count - first, block);
        double squares[GRAM_BLOCK] = {0};
        double part[GRAM_BLOCK] = {0};
        long double whole[GRAM_BLOCK] = {0};
        for (int64_t i = 0; i < p->n; i++) {
            for (int64_t j = 0; j < width; j++) {
                const double r = residual_entry(p, scale, i, first + j);
                squares[j] += r * r;
                part[j] += entry(p, i, first + j) * entry(p, i, first + j);
            }
            for (int64_t j = 0; i % SHORT_SUM == 0 && j < width; j++) {
                whole[j] += part[j];
                part[j] = 0;
            }
        }
        for (int64_t j = 0; j < width; j++) {
            largest = worse(largest, squares[j]);
            lengths[first + j] = (double)(whole[j] + part[j]);
        }
    }
    return norm > 0 ? sqrt(largest) / norm : sqrt(largest);
}

struct workspace {
    double *lengths;
    double *picked, *gram; /* a block of vectors, and their products with Q */
    int64_t *columns;
};

/* With the first `height` vectors of Q. */
static void multiply(const struct eigenpairs *p, const struct workspace *w, int64_t height,
                     int64_t width)
{
    cblas_dgemm(CblasColMajor, p->row_major ? CblasNoTrans : CblasTrans, CblasNoTrans,
                (blasint)height, (blasint)width, (blasint)p->n, 1, p->q, (blasint)p->ldq, w->picked,
                (blasint)p->n, 0, w->gram, (blasint)height);
}

static bool choose_columns(const struct eigenpairs *p, int64_t columns, const struct workspace *w)
{
    if (columns == p->count) {
        for (int64_t j = 0; j < columns; j++)
            w->columns[j] = j;
        return true;
    }
    double *weights = memset(w->gram, 0, (size_t)p->count * PROBES * sizeof *weights);
    for (int64_t j = 0; j < p->count; j++)
        weights[j % PROBES * p->count + j] = probe_weight(j);
    cblas_dgemm(CblasColMajor, p->row_major ? CblasTrans : CblasNoTrans, CblasNoTrans,
                (blasint)p->n, PROBES, (blasint)p->count, 1, p->q, (blasint)p->ldq, weights,
                (blasint)p->count, 0, w->picked, (blasint)p->n);
    multiply(p, w, p->count, PROBES);
    return probe_suspects(&(struct probe_products){p->count, w->gram, w->lengths}, columns,
                          w->columns);
}

static double orthogonality(const struct eigenpairs *p, int64_t columns, const struct workspace *w)
{
    double largest = 0;
    for (int64_t j = 0; j < p->count; j++)
        largest = worse(largest, fabs(w->lengths[j] - 1));
    for (int64_t first = 0; first < columns; first += GRAM_BLOCK) {
        const int64_t width = ts_min(columns - first, GRAM_BLOCK);
        /* Q^T Q is symmetric, so a full check needs its upper triangle only. */
        const int64_t height = columns == p->count ? first + width : p->count;
        for (int64_t j = 0; j < width; j++)
            for (int64_t i = 0; i < p->n; i++)
                w->picked[i + j * p->n] = entry(p, i, w->columns[first + j]);
        multiply(p, w, height, width);
        for (int64_t j = 0; j < width; j++)
            w->gram[w->columns[first + j] + j * height] = 0;
        for (int64_t i = 0; i < height * width; i++)
            largest = worse(largest, fabs(w->gram[i]));
    }
    return largest;
}

int64_t accuracy_affordable_columns(int64_t n, int64_t count)
{
    const double full = (double)n * (double)count * (double)count;
    return full <= pow(FULL_CHECK_ORDER, 3) || count < SAMPLED_COLUMNS ? count : SAMPLED_COLUMNS;
}

bool accuracy_measure(const struct eigenpairs *pairs, int64_t columns, struct accuracy *accuracy)
{
    *accuracy = (struct accuracy){.checked = columns, .ascending = true};
    if (pairs->n == 0 || pairs->count == 0)
        return true;
    for (int64_t j = 1; j < pairs->count; j++)
        accuracy->ascending = accuracy->ascending && pairs->w[j - 1] <= pairs->w[j];
    const size_t block = (size_t)ts_clamp(columns, columns < pairs->count ? PROBES : 1, GRAM_BLOCK);
    const struct workspace w = {malloc((size_t)pairs->count * sizeof *w.lengths),
                                malloc((size_t)pairs->n * block * sizeof *w.picked),
                                malloc((size_t)pairs->count * block * sizeof *w.gram),
                                malloc((size_t)pairs->count * sizeof *w.columns)};
    bool done = w.lengths && w.picked && w.gram && w.columns;
    if (done) {
        accuracy->residual = residual_and_lengths(pairs, w.lengths);
        done = choose_columns(pairs, columns, &w);
    }
    if (done)
        accuracy->orthogonality = orthogonality(pairs, columns, &w);
    free(w.lengths);
    free(w.picked);
    free(w.gram);
    free(w.columns);
    return done;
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
