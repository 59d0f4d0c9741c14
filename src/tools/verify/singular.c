#include "verify/singular.h"

#include "base/util.h"
#include "verify/screen.h"

#include <math.h>

/* The singular values are the upper half of the spectrum of Golub and Kahan's tridiagonal matrix.
 * Returns the block that holds it, for free(). */
static double *golub_kahan(const struct triplets *t, struct eigenpairs *pairs)
{
    const int64_t n = t->u.n + t->v.n;
    const int64_t count = t->u.count;
    double *zeros = calloc((size_t)(2 * n + count + 1), sizeof *zeros);
    if (!zeros)
        return NULL;
    double *links = zeros + n;
    double *w = links + n;
    for (int64_t i = 0; i + 1 < n; i++)
        links[i] = i % 2 ? t->e[i / 2] : t->d[i / 2];
    for (int64_t j = 0; j < count; j++)
        w[j] = t->s[count - 1 - j];
    *pairs = (struct eigenpairs){.n = n, .count = count, .d = zeros, .e = links, .w = w};
    return zeros;
}

static bool descend(const struct triplets *t)
{
    for (int64_t j = 0; j < t->u.count; j++)
        if (!(t->s[j] >= (j + 1 < t->u.count ? t->s[j + 1] : 0)))
            return false;
    return true;
}

/* Of scale (M x - s y), where M has d, and e above it or below. */
static double largest_residual(const struct triplets *t, double scale, bool below,
                               const struct vectors *x, const struct vectors *y)
{
    enum { BLOCK = 32 };
    double largest = 0;
    for (int64_t first = 0; first < x->count; first += BLOCK) {
        const int64_t count = ts_min(BLOCK, x->count - first);
        double squares[BLOCK] = {0};
        for (int64_t i = 0; i < y->n; i++) {
            const int64_t next = below ? i - 1 : i + 1;
            const int64_t beside = ts_clamp(next, 0, x->n - 1);
            const double d = i < t->n ? t->d[i] * scale : 0;
            const double e = beside == next ? t->e[ts_min(i, beside)] * scale : 0;
            for (int64_t j = first; j < first + count; j++) {
                const double r = d * *vectors_entry(x, ts_min(i, x->n - 1), j) +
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
    if (t->u.count == 0)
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
    const bool done =
        block && screen_errors(&pairs, pairs.n - t->first - pairs.count, most, bound, result);
    if (done && !descend(t))
        result->residual = INFINITY;
    free(block);
    return done;
}
