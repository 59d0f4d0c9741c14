#include "verify/sturm.h"

#include <float.h>
#include <math.h>

enum { FULL_CHECK_ORDER = 3000, SAMPLED_VALUES = 32 };

int64_t sturm_affordable_values(int64_t n, int64_t count)
{
    return n <= FULL_CHECK_ORDER || count < SAMPLED_VALUES ? count : SAMPLED_VALUES;
}

/* Whether eigenvalue `index` of scale * T is within `reach` of x. */
static bool encloses(const struct eigenpairs *p, long double scale, int64_t index, long double x,
                     long double reach)
{
    long double pivot[2] = {1, 1};
    int64_t below[2] = {0, 0};
    for (int64_t i = 0; i < p->n; i++) {
        const long double coupling = i > 0 ? p->e[i - 1] * scale : 0;
        for (int side = 0; side < 2; side++) {
            const long double next = (p->d[i] * scale - (side ? x + reach : x - reach)) -
                                     coupling * coupling / pivot[side];
            pivot[side] = next != 0 ? next : DBL_MIN;
            below[side] += next < 0;
        }
    }
    return below[0] <= index && index < below[1];
}

struct norm {
    double scaled, scale;
};

static struct norm norm_of(const struct eigenpairs *p)
{
    struct norm norm;
    norm.scaled = fmax(tridiagonal_norm(p->n, p->d, p->e, &norm.scale), DBL_MIN);
    return norm;
}

static double widen(const struct eigenpairs *p, struct norm norm, int64_t first, int64_t j,
                    double error)
{
    while (error <= 4 && !encloses(p, norm.scale, first + j, (long double)p->w[j] * norm.scale,
                                   error * norm.scaled))
        error *= 1.25;
    return error <= 4 ? error : INFINITY;
}

double sturm_error(const struct eigenpairs *pairs, int64_t first, int64_t samples)
{
    const struct norm norm = norm_of(pairs);
    double error = DBL_EPSILON / 4;
    for (int64_t j = 0; j < pairs->count; j++)
        if (!(pairs->w[j > 0 ? j - 1 : 0] <= pairs->w[j]))
            return INFINITY;
    for (int64_t s = 0; s < samples; s++)
        error = widen(pairs, norm, first, accuracy_sample(pairs->count, samples, s), error);
    return error;
}

double sturm_error_of(const struct eigenpairs *pairs, int64_t first, int64_t j, double least)
{
    return widen(pairs, norm_of(pairs), first, j, least);
}
