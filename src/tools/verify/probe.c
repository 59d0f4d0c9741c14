#include "verify/probe.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>

struct suspect {
    double estimate;
    int64_t column;
};

/* The sizes differ, so that equal entries cannot cancel. */
double probe_weight(int64_t j)
{
    const double u = ts_random_uniform((uint64_t)j);
    return copysign(1, u) + u / 8;
}

double probe_estimate(const struct probe_products *p, int64_t j)
{
    double largest = 0;
    for (int64_t probe = 0; probe < PROBES; probe++) {
        const double own = probe == j % PROBES ? probe_weight(j) * p->lengths[j] : 0;
        const double *product = p->products + (probe * p->count + j) * (1 + p->is_complex);
        largest = worse(largest,
                        p->is_complex ? hypot(product[0] - own, product[1]) : fabs(*product - own));
    }
    return largest;
}

static int descending(const void *first, const void *second)
{
    const double a = ((const struct suspect *)first)->estimate;
    const double b = ((const struct suspect *)second)->estimate;
    return (a < b) - (a > b);
}

bool probe_suspects(const struct probe_products *p, int64_t wanted, int64_t *columns)
{
    struct suspect *all = malloc((size_t)p->count * sizeof *all);
    if (!all)
        return false;
    for (int64_t j = 0; j < p->count; j++)
        all[j] = (struct suspect){fmin(probe_estimate(p, j), INFINITY), j}; /* never NaN */
    qsort(all, (size_t)p->count, sizeof *all, descending);
    for (int64_t s = 0; s < wanted; s++)
        columns[s] = all[s].column;
    free(all);
    return true;
}
