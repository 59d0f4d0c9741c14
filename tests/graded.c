#include "tests/graded.h"

#include "base/util.h"

#include <float.h>

struct problem graded_problem(int grading, double decades, int64_t n, uint64_t seed)
{
    const struct problem p = {n, doubles(n), doubles(n), doubles(n), NULL};
    const double *noise = random_doubles(3 * n, seed);
    for (int64_t i = 0; i < n; i++) {
        const double t = (double)i / (double)n;
        const double depth[GRADINGS] = {t,
                                        1 - t,
                                        1 - fabs(2 * t - 1),
                                        fabs(2 * t - 1),
                                        fabs(noise[i]),
                                        floor(5 * t) / 4,
                                        noise[i] < 0.95};
        p.d[i] = pow(10, decades * (0.3 - depth[grading])) * (1 + noise[n + i] / 8);
        if (i > 0)
            p.e[i - 1] = 0.45 * sqrt(p.d[i]) * sqrt(p.d[i - 1]);
    }
    for (int64_t i = 0; seed % 2 && i < n; i++) {
        p.d[i] = copysign(p.d[i], noise[2 * n + i]);
        p.e[i] *= noise[n + i];
    }
    return p;
}

static int64_t count_below(const struct problem *p, long double x)
{
    long double pivot = 1;
    int64_t count = 0;
    for (int64_t i = 0; i < p->n; i++) {
        pivot = (p->d[i] - x) - (i > 0 ? (long double)p->e[i - 1] * p->e[i - 1] / pivot : 0);
        pivot = pivot != 0 ? pivot : DBL_MIN * (long double)DBL_MIN;
        count += pivot < 0;
    }
    return count;
}

long double exact_value(const struct problem *p, int64_t index)
{
    const long double sign = count_below(p, 0) > index ? -1 : 1;
    long double low = DBL_MIN;
    long double high = DBL_MAX;
    for (int step = 0; step < 80; step++) {
        const long double middle = high < 2 * low ? (low + high) / 2 : sqrtl(low) * sqrtl(high);
        *((count_below(p, sign * middle) > index) == (sign > 0) ? &high : &low) = middle;
    }
    return sign * low;
}

/* The three-term recurrence from both ends, joined where the product of the two is largest. */
long double *exact_vector(const struct problem *p, long double value)
{
    const int64_t n = p->n;
    long double *down = test_alloc(n + 1, sizeof *down);
    long double *up = test_alloc(n + 1, sizeof *up);
    down[0] = up[n - 1] = 1;
    for (int64_t i = 0, j = n - 1; j > 0; i++, j--) {
        down[i + 1] =
            ((value - p->d[i]) * down[i] - (i > 0 ? p->e[i - 1] * down[i - 1] : 0)) / p->e[i];
        up[j - 1] = ((value - p->d[j]) * up[j] - (i > 0 ? p->e[j] * up[j + 1] : 0)) / p->e[j - 1];
    }
    int64_t joint = 0;
    for (int64_t i = 0; i < n; i++)
        joint = fabsl(down[i] * up[i]) > fabsl(down[joint] * up[joint]) ? i : joint;
    const long double at_joint[] = {down[joint], up[joint]};
    long double square = 0;
    for (int64_t i = 0; i < n; i++) {
        down[i] = i < joint ? down[i] / at_joint[0] : up[i] / at_joint[1];
        square += down[i] * down[i];
    }
    for (int64_t i = 0; i < n; i++)
        down[i] /= sqrtl(square);
    return down;
}

void assert_relatively_accurate(const struct problem *p, int64_t first, int64_t count,
                                const double *w, double bound)
{
    const int64_t samples = ts_min(count, 300);
    for (int64_t s = 0; s < samples; s++) {
        const int64_t j = accuracy_sample(count, samples, s);
        const long double reach = fabs(w[j]) * (long double)bound;
        EXPECT(count_below(p, w[j] - reach) <= first + j &&
                   count_below(p, w[j] + reach) > first + j,
               "value %ld of %ld is %.17g, not %.17Lg", (long)(first + j), (long)p->n, w[j],
               exact_value(p, first + j));
    }
}

double distance_to_exact(const struct problem *p, int64_t index, const double *q)
{
    const long double *exact = exact_vector(p, exact_value(p, index));
    long double squares[2] = {0, 0};
    for (int64_t i = 0; i < p->n; i++)
        for (int sign = 0; sign < 2; sign++)
            squares[sign] += powl(q[i] + (sign ? exact[i] : -exact[i]), 2);
    return (double)sqrtl(fminl(squares[0], squares[1]));
}

void assert_roots_relatively_accurate(int64_t n, const double *d, const double *z, double rho,
                                      const double *w, double bound)
{
    const int64_t samples = ts_min(n, 300);
    for (int64_t k = 0; k < 2 * samples; k++) {
        const int64_t j = accuracy_sample(n, samples, k / 2);
        const long double x = w[j] + fabs(w[j]) * (long double)(k % 2 ? bound : -bound);
        long double secular = 1;
        int64_t below = 0;
        for (int64_t i = 0; i < n; i++) {
            secular += (long double)rho * z[i] * z[i] / (d[i] - x);
            below += d[i] < x;
        }
        below += secular >= 0 ? 0 : rho > 0 ? -1 : 1;
        EXPECT(k % 2 ? below > j : below <= j, "root %ld of %ld is %g", (long)j, (long)n, w[j]);
    }
}
