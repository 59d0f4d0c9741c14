#include "verify/singular.h"

#include "base/util.h"
#include "verify/screen.h"

#include <math.h>

/* The singular values are the upper half of the spectrum of Golub and Kahan's tridiagonal matrix.
 * Returns the block that holds it, for free(). */
static double *golub_kahan(const struct triplets *t, struct eigenpairs *pairs)
{
    const int64_t n = t->n;
    double *zeros = calloc(5 * (size_t)n + 1, sizeof *zeros);
    if (!zeros)
        return NULL;
    double *links = zeros + 2 * n;
    double *w = links + 2 * n;
    for (int64_t i = 0; i < n; i++) {
        links[2 * i] = t->d[i];
        links[2 * i + 1] = i + 1 < n ? t->e[i] : 0;
        w[i] = t->s[n - 1 - i];
    }
    *pairs = (struct eigenpairs){.n = 2 * n, .count = n, .d = zeros, .e = links, .w = w};
    return zeros;
}

static bool descend(const struct triplets *t)
{
    for (int64_t j = 0; j < t->n; j++)
        if (!(t->s[j] >= (j + 1 < t->n ? t->s[j + 1] : 0)))
            return false;
    return true;
}

/* Of scale (M x - s y), where M has d, and e above it or below. */
static double largest_residual(const struct triplets *t, double scale, bool below,
                               const struct vectors *x, const struct vectors *y)
{
    enum { BLOCK = 32 };
    double largest = 0;
    for (int64_t first = 0; first < t->n; first += BLOCK) {
        const int64_t count = ts_min(BLOCK, t->n - first);
        double squares[BLOCK] = {0};
        for (int64_t i = 0; i < t->n; i++) {
            const int64_t beside = ts_clamp(below ? i - 1 : i + 1, 0, t->n - 1);
            const double e = beside == i ? 0 : t->e[ts_min(i, beside)] * scale;
            for (int64_t j = first; j < first + count; j++) {
                const double r = t->d[i] * scale * *vectors_entry(x, i, j) +
                                 e * *vectors_entry(x, beside, j) -
                                 t->s[j] * scale * *vectors_entry(y, i, j);
                squares[j - first] += r * r;
            }
        }
        for (int64_t j = 0; j < count; j++)
            largest = worse(largest, squares[j]);
    }
    return sqrt(largest);
}

bool singular_measure(const struct triplets *t, int64_t columns, struct accuracy *accuracy)
{
    *accuracy = (struct accuracy){.checked = columns, .ascending = descend(t)};
    if (t->n == 0)
        return true;
    struct eigenpairs pairs;
    double *block = golub_kahan(t, &pairs);
    if (!block)
        return false;
    double scale = 1;
    const double norm = tridiagonal_norm(pairs.n, pairs.d, pairs.e, &scale);
    free(block);
    accuracy->residual = worse(largest_residual(t, scale, t->lower, &t->v, &t->u),
                               largest_residual(t, scale, !t->lower, &t->u, &t->v)) /
                         (norm > 0 ? norm : 1);
    double sides[2];
    if (!orthogonality_measure(&t->u, columns, &sides[0]) ||
        !orthogonality_measure(&t->v, columns, &sides[1]))
        return false;
    accuracy->orthogonality = worse(sides[0], sides[1]);
    return true;
}

bool singular_errors(const struct triplets *t, int64_t most, double bound, struct accuracy *result)
{
    struct eigenpairs pairs;
    double *block = golub_kahan(t, &pairs);
    const bool done = block && screen_errors(&pairs, t->n, most, bound, result);
    if (done && !descend(t))
        result->residual = INFINITY;
    free(block);
    return done;
}
