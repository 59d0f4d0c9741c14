#include "verify/symmetric.h"

#include "base/random.h"

#include <float.h>
#include <math.h>

enum { BISECTIONS = 24, LANCZOS_STEPS = 40 };

double symmetric_scale(double norm)
{
    return ldexp(1, -ilogb(fmax(norm, DBL_MIN)));
}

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
    *scale = symmetric_scale(largest);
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

double symmetric_multiply(const tristar_matrix *a, double scale, int64_t parts, const double *x,
                          double beta, double *y)
{
    const int64_t width = symmetric_width(a);
    double product = 0;
    for (int64_t i = 0, r = 0; i < a->n; i++)
        for (int64_t to = 0; to < parts; to++, r++) {
            double sum = -beta * y[r];
            for (int64_t k = -width; k <= width; k++) {
                const int64_t j = symmetric_column(a, i, k);
                for (int64_t from = 0; j >= 0 && from < parts; from++)
                    sum += symmetric_entry(a, i, k, to - from) * scale * x[parts * j + from];
            }
            y[r] = sum;
            product += x[r] * sum;
        }
    return product;
}

/* Takes alpha x from y, and scales y to length 1 if it has one. Returns the length that it had. */
static double normalize(int64_t n, const double *x, double alpha, double *y)
{
    double square = 0;
    for (int64_t i = 0; i < n; i++) {
        y[i] -= alpha * x[i];
        square += y[i] * y[i];
    }
    const double length = sqrt(square);
    for (int64_t i = 0; length > 0 && i < n; i++)
        y[i] /= length;
    return length;
}

static double modulus(const tristar_matrix *a, int64_t i, int64_t k)
{
    return hypot(symmetric_entry(a, i, k, 0), symmetric_entry(a, i, k, 1));
}

/* Phases do not change the eigenvalues of a tridiagonal matrix. */
static double norm_by_moduli(const tristar_matrix *a, double *moduli, double *scale)
{
    for (int64_t i = 0; i < a->n; i++)
        moduli[i] = modulus(a, i, 1);
    return tridiagonal_norm(a->n, a->d, moduli, scale);
}

/* The norm of the tridiagonal matrix that Lanczos's method gives. */
static double norm_by_lanczos(const tristar_matrix *a, double *vectors, double *scale)
{
    const int64_t n = symmetric_parts(a) * a->n;
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        vectors[i] = ts_random_uniform((uint64_t)i);
    for (int64_t i = 0; i < a->n; i++)
        for (int64_t k = 0; k <= symmetric_width(a); k++)
            largest = fmax(largest, modulus(a, i, k));
    *scale = symmetric_scale(largest);
    normalize(n, vectors + n, 0, vectors);
    double alpha[LANCZOS_STEPS];
    double beta[LANCZOS_STEPS + 1] = {0};
    int64_t steps = 0;
    do {
        const double *x = vectors + steps % 2 * n;
        double *y = vectors + (steps + 1) % 2 * n;
        alpha[steps] = symmetric_multiply(a, *scale, symmetric_parts(a), x, beta[steps], y);
        beta[steps + 1] = normalize(n, x, alpha[steps], y);
    } while (++steps < LANCZOS_STEPS && beta[steps] > FLT_EPSILON);
    double own_scale = 1;
    const double found = tridiagonal_norm(steps, alpha, beta + 1, &own_scale);
    return fmax(found / own_scale, largest * *scale);
}

bool symmetric_norm(const tristar_matrix *a, double *norm, double *scale)
{
    if (a->structure == TRISTAR_TRIDIAGONAL) {
        *norm = tridiagonal_norm(a->n, a->d, a->e, scale);
        return true;
    }
    double *work = calloc(2 * (size_t)(symmetric_parts(a) * a->n) + 1, sizeof *work);
    if (!work)
        return false;
    *norm = a->structure == TRISTAR_HERMITIAN_TRIDIAGONAL ? norm_by_moduli(a, work, scale)
                                                          : norm_by_lanczos(a, work, scale);
    free(work);
    return true;
}

bool norms_measure(const tristar_matrix *a, struct norms *n)
{
    *n = (struct norms){.b_scale = 1};
    const bool done = symmetric_norm(a, &n->a, &n->scale) &&
                      (!mass_of(a) || symmetric_norm(a->b, &n->b, &n->b_scale));
    if (n->a == 0 && mass_of(a))
        n->scale = n->b_scale;
    n->unit = 1 / sqrt(n->b_scale);
    return done;
}

double norms_residual(const struct norms *n, double value, double residual, double length)
{
    const double size =
        n->b > 0 ? (n->a + fabs(norms_shift(n, value)) * n->b) * sqrt(length) : n->a;
    return sqrt(residual) / (size > 0 ? size : 1);
}
