#include "refine/twisted.h"

void ts_twisted_factor(struct ts_twisted *f, double x)
{
    const int64_t n = f->t->n;
    const double *d = f->t->d;
    const double *e = f->t->e;
    double *restrict down = f->down;
    double *restrict up = f->up;
    double above[2] = {0, 0}; /* the latest off-diagonal and multiplier */
    double below[2] = {0, 0};
    for (int64_t i = 0, j = n - 1; j > 0; i++, j--) {
        down[i] = above[1] = ts_multiplier(d[i], x, above[0], above[1], e[i]);
        up[j] = below[1] = ts_multiplier(d[j], x, below[0], below[1], e[j - 1]);
        above[0] = e[i];
        below[0] = e[j - 1];
    }
    int64_t twist = n - 1;
    double least = (d[n - 1] - x) - above[0] * above[1];
    for (int64_t i = 0; i + 1 < n; i++) {
        const double pivot = ((d[i] - x) - (i > 0 ? e[i - 1] * down[i - 1] : 0)) - e[i] * up[i + 1];
        if (__builtin_expect(fabs(pivot) < fabs(least), 0)) {
            least = pivot;
            twist = i;
        }
    }
    f->twist = twist;
    f->pivot = least;
}

void ts_twisted_vector(const struct ts_twisted *f, double *z)
{
    double entry = 1;
    for (int64_t i = f->twist - 1; i >= 0; i--)
        z[i] = entry = ts_flushed(-f->down[i] * entry);
    z[f->twist] = entry = 1;
    for (int64_t i = f->twist + 1; i < f->t->n; i++)
        z[i] = entry = ts_flushed(-f->up[i] * entry);
}

void ts_twisted_solve(const struct ts_twisted *f, double *b)
{
    const int64_t n = f->t->n;
    const double *e = f->t->e;
    double above = 0;
    double below = 0;
    for (int64_t i = 0; i < f->twist; i++)
        above = f->down[i] * (b[i] = ts_flushed(b[i] - above));
    for (int64_t i = n - 1; i > f->twist; i--)
        below = f->up[i] * (b[i] = ts_flushed(b[i] - below));
    above = below = b[f->twist] -= above + below;
    for (int64_t i = f->twist - 1; i >= 0; i--)
        b[i] = above = ts_flushed(f->down[i] / e[i] * f->pivot * b[i] - f->down[i] * above);
    for (int64_t i = f->twist + 1; i < n; i++)
        b[i] = below = ts_flushed(f->up[i] / e[i - 1] * f->pivot * b[i] - f->up[i] * below);
}

double ts_square_norm(int64_t n, const double *x)
{
    enum { RUN = 256, STRANDS = 4 };
    if (n > RUN)
        return ts_square_norm(n / 2, x) + ts_square_norm(n - n / 2, x + n / 2);
    double sum[STRANDS] = {0};
    for (int64_t i = 0; i + STRANDS <= n; i += STRANDS)
        for (int c = 0; c < STRANDS; c++)
            sum[c] += x[i + c] * x[i + c];
    for (int64_t i = n - n % STRANDS; i < n; i++)
        sum[0] += x[i] * x[i];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}
