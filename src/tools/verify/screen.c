#include "verify/screen.h"

#include "base/util.h"
#include "verify/sturm.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { BATCH = 8, LANES = 2 * BATCH, LEAST_VALUES = 64, AFFORDABLE_ROWS = 400000000, SWEEPS = 8 };

const struct digits screen_digits = {.relative = 1e-3, .slack = 1e-9, .widest = 1e90};

/* Value j passes if it is within absolute + relative |w_j| of the interval from eigenvalue j of
 * T - diag(margins) to that of T + diag(margins). All is in units of 1 / scale. */
struct screen {
    const struct eigenpairs *pairs;
    int64_t first;
    double scale, absolute, relative;
    double *margins;   /* may be NULL */
    int64_t low, high; /* the values in question */
    bool *chosen;
    int64_t chosen_count;
};

int64_t screen_affordable_values(int64_t n)
{
    return ts_max(LEAST_VALUES, AFFORDABLE_ROWS / (n + 1));
}

static double reach(const struct screen *s, int64_t j)
{
    return s->absolute + s->relative * fabs(s->pairs->w[j] * s->scale);
}

static void choose(struct screen *s, int64_t j, int64_t most)
{
    if (j >= s->low && j < s->high && s->chosen_count < most && !s->chosen[j]) {
        s->chosen[j] = true;
        s->chosen_count++;
    }
}

/* A value that stands twice ends a run of equal ones. Where true runs abound, as in Wilkinson's
 * matrices, it makes its run longer than the others: so the rarest lengths come first. */
static void choose_runs(struct screen *s, int64_t most)
{
    enum { LENGTHS = 64 };
    const double *w = s->pairs->w;
    int64_t runs[LENGTHS] = {0};
    for (int64_t rarity = 0; rarity < 4 * (s->high - s->low); rarity = 4 * rarity + 1)
        for (int64_t start = s->low, j = start; j < s->high; j++) {
            if (j + 1 < s->high && (w[j + 1] - w[j]) * s->scale <= reach(s, j))
                continue;
            int64_t *alike = &runs[(j - start) % LENGTHS];
            *alike += rarity == 0 && j > start;
            if (rarity > 0 && j > start && *alike <= rarity) {
                choose(s, start, most);
                choose(s, j, most);
            }
            start = j + 1;
        }
}

static bool choose_values(struct screen *s, int64_t most)
{
    const int64_t count = s->high - s->low;
    s->chosen = calloc((size_t)s->pairs->count + 1, sizeof *s->chosen);
    if (!s->chosen)
        return false;
    if (count > most) {
        const int64_t zero = ts_count_up_to(s->pairs->w, s->pairs->count, 0);
        for (int64_t j = zero - most / 16; j < zero + most / 16; j++)
            choose(s, j, most);
        choose_runs(s, most - most / 8);
    }
    const int64_t spread = ts_min(count, most - s->chosen_count);
    for (int64_t k = 0; k < spread; k++)
        choose(s, s->low + accuracy_sample(count, spread, k), most);
    return true;
}

/* Even lanes count below each value, and odd ones above it. No coupling is squared, which could
 * underflow. */
static void count_below(const struct screen *s, const int64_t batch[BATCH], double below[LANES])
{
    const struct eigenpairs *p = s->pairs;
    double side[LANES];
    double shift[LANES];
    double pivot[LANES];
    double count[LANES] = {0};
    for (int k = 0; k < LANES; k++) {
        side[k] = k % 2 ? 1 : -1;
        shift[k] = p->w[batch[k / 2]] * s->scale + side[k] * reach(s, batch[k / 2]);
        pivot[k] = 1;
    }
    for (int64_t i = 0; i < p->n; i++) {
        const double d = p->d[i] * s->scale;
        const double e = i > 0 ? p->e[i - 1] * s->scale : 0;
        const double margin = s->margins ? s->margins[i] : 0;
        for (int k = 0; k < LANES; k++) {
            const double next = (d - shift[k] - side[k] * margin) - e * (e / pivot[k]);
            const double sign = copysign(1, next);
            pivot[k] = next + sign * DBL_MIN;
            count[k] += (1 - sign) / 2;
        }
    }
    for (int k = 0; k < LANES; k++)
        below[k] = count[k];
}

/* The first chosen value from j on that does not pass, or -1. */
static int64_t next_failure(const struct screen *s, int64_t j)
{
    while (j < s->high) {
        int64_t batch[BATCH] = {0};
        int64_t size = 0;
        for (; j < s->high && size < BATCH; j++)
            if (s->chosen[j])
                batch[size++] = j;
        double below[LANES];
        count_below(s, batch, below);
        for (int64_t k = 0; k < size; k++) {
            const double index = (double)(s->first + batch[k]);
            if (!(below[2 * k] <= index && index < below[2 * k + 1]))
                return batch[k];
        }
    }
    return -1;
}

bool screen_errors(const struct eigenpairs *p, int64_t first, int64_t most, double bound,
                   struct accuracy *result)
{
    struct screen s = {.pairs = p, .first = first, .high = p->count};
    const double norm = fmax(tridiagonal_norm(p->n, p->d, p->e, &s.scale), DBL_MIN / bound);
    double error = sturm_error(p, first, ts_min(most, sturm_affordable_values(p->n, p->count)));
    s.absolute = bound / 2 * norm;
    if (!choose_values(&s, most))
        return false;
    for (int64_t j = -1; error <= bound && (j = next_failure(&s, j + 1)) >= 0;) {
        error = sturm_error_of(p, first, j, error);
        s.absolute = fmax(s.absolute, error * norm);
    }
    free(s.chosen);
    *result = (struct accuracy){error, 0, s.chosen_count, true};
    return true;
}

/* Scales r with |T_ij| <= sqrt(r_i r_j), so that |q|^T |T| |q| <= 3 q^T diag(r) q. The first sweep
 * gives each row's largest entry, and the others only lower it. */
static void equilibrate(const struct eigenpairs *p, double scale, double *r)
{
    for (int64_t i = 0; i < p->n; i++)
        r[i] = 1;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double above = 0;
        for (int64_t i = 0; i < p->n; i++) {
            const double root = sqrt(r[i]);
            const double e = i + 1 < p->n ? fabs(p->e[i] * scale) : 0;
            const double next = e > 0 ? sqrt(r[i + 1]) : 1;
            r[i] = fmax(fmax(fabs(p->d[i] * scale), DBL_MIN), fmax(above, e * (root / next)));
            above = e * (next / root);
        }
    }
}

static void set_margins(const struct screen *s, double norm)
{
    const struct eigenpairs *p = s->pairs;
    double *r = s->margins;
    equilibrate(p, s->scale, r);
    double least = INFINITY;
    double largest = 0;
    for (int64_t i = 0, start = 0; i < p->n; i++) {
        least = fmin(least, r[i]);
        largest = fmax(largest, r[i]);
        if (i + 1 < p->n && p->e[i] != 0)
            continue;
        for (; start <= i; start++)
            r[start] =
                screen_digits.slack * (largest > screen_digits.widest * least ? norm : r[start]);
        least = INFINITY;
        largest = 0;
    }
}

struct ts_range screen_small_range(const struct eigenpairs *p, const struct digits *digits,
                                   double norm, double scale)
{
    const double small = accuracy_bounds(p->n, true).residual / digits->relative * norm / scale;
    return (struct ts_range){ts_count_up_to(p->w, p->count, -small),
                             ts_count_up_to(p->w, p->count, small)};
}

double screen_underflow(double scale)
{
    return DBL_MIN / DBL_EPSILON * fmax(1, scale);
}

bool screen_small_values(const struct eigenpairs *p, int64_t first, int64_t most, int64_t *wrong)
{
    struct screen s = {.pairs = p, .first = first, .relative = screen_digits.relative};
    const double norm = tridiagonal_norm(p->n, p->d, p->e, &s.scale);
    const struct ts_range small = screen_small_range(p, &screen_digits, norm, s.scale);
    s.absolute = screen_underflow(s.scale);
    s.low = small.first;
    s.high = small.end;
    *wrong = -1;
    if (s.low >= s.high)
        return true;
    s.margins = calloc((size_t)p->n, sizeof *s.margins);
    const bool done = s.margins && choose_values(&s, most);
    if (done) {
        set_margins(&s, norm);
        *wrong = next_failure(&s, s.low);
    }
    free(s.margins);
    free(s.chosen);
    return done;
}
