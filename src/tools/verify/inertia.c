#include "verify/inertia.h"

#include "base/util.h"
#include "verify/minors.h"

#include <float.h>
#include <math.h>

enum { LEAST_VALUES = 4, AFFORDABLE_UPDATES = 250000000 };

int64_t inertia_affordable_values(const tristar_matrix *a)
{
    const double width = (double)counter_width(a);
    const double updates = (double)(symmetric_parts(a) * a->n + 1) * (width + 2) * (2 * width + 1);
    return ts_max(LEAST_VALUES, (int64_t)(AFFORDABLE_UPDATES / updates));
}

static double widen(const struct counter *c, int64_t index, double value, double error)
{
    const long double x = (long double)value * c->scale;
    const long double size = c->norm + fabsl(x) * c->b_norm;
    while (error <= 4 && count_below(c, x, -error * size) > index)
        error *= 1.5;
    while (error <= 4 && count_below(c, x, error * size) <= index)
        error *= 1.5;
    return error <= 4 ? error : INFINITY;
}

/* The least error that explains the traces of A and of its square. */
static double error_in_traces(const struct counter *c, const double *w)
{
    const tristar_matrix *a = c->a;
    long double sum = 0;
    long double squares = 0;
    for (int64_t i = 0; i < a->n; i++) {
        const long double value = w[i] * c->scale;
        sum += value - symmetric_entry(a, i, 0, 0) * c->scale;
        squares += value * value;
        for (int64_t k = 0; k <= symmetric_width(a); k++)
            for (int64_t part = 0; part < c->parts; part++) {
                const long double entry = symmetric_entry(a, i, k, part) * c->scale;
                squares -= (k ? 2 : 1) * entry * entry;
            }
    }
    return (double)(fmaxl(fabsl(sum), fabsl(squares) / (2 * c->norm)) / c->norm / a->n);
}

/* The same for a pencil, from det(B + t A) / det(B), which is the product of all 1 + t w_j. */
static double error_in_determinant(const struct counter *c, const double *w)
{
    const int64_t n = c->a->n;
    const double largest = fmax(fabs(w[0]), fabs(w[n - 1]));
    const long double size = (long double)c->norm / c->scale + (long double)largest * c->b_norm;
    const double t = (double)fminl(1 / (2 * size), DBL_MAX);
    long double sum = counter_log_determinant(c, 0) - counter_log_determinant(c, t);
    for (int64_t j = 0; j < n; j++)
        sum += log1pl((long double)t * w[j]);
    return (double)(fabsl(sum) / n);
}

static double largest_error(const struct counter *c, const struct answer *x, int64_t first,
                            int64_t samples)
{
    const int64_t count = x->vectors.count;
    for (int64_t j = 0; j < count; j++)
        if (!isfinite(x->w[j]) || (j > 0 && x->w[j - 1] > x->w[j]))
            return INFINITY;
    double error = DBL_EPSILON / 4;
    if (count == x->a.n && count > 0)
        error = fmax(error, (mass_of(c->a) ? error_in_determinant : error_in_traces)(c, x->w));
    for (int64_t s = 0; s < samples; s++) {
        const int64_t j = accuracy_sample(count, samples, s);
        error = widen(c, first + j, x->w[j], error);
    }
    return error;
}

bool inertia_errors(const struct answer *x, int64_t first, int64_t most, struct accuracy *result)
{
    struct counter c;
    const bool done = counter_create(&c, &x->a);
    const int64_t samples = ts_min(most, x->vectors.count);
    if (done)
        *result = (struct accuracy){largest_error(&c, x, first, samples), 0, samples, true};
    counter_free(&c);
    return done;
}

/* Scales r with |A_ij| <= sqrt(r_i r_j). Returns false if they span too much for a promise. */
static bool find_scales(const struct counter *c, double widest)
{
    for (int64_t i = 0; i < c->a->n; i++) {
        double scale = 0;
        for (int64_t j = ts_max(i - c->width, 0); j <= ts_min(i + c->width, c->a->n - 1); j++) {
            const double entry = (double)counter_modulus(c, i, j);
            const double other = (double)counter_modulus(c, j, j);
            scale = fmax(scale, entry < other ? entry * (entry / other) : entry);
        }
        c->scales[i] = scale > 0 ? scale : c->norm;
        if (c->scales[i] * widest < c->norm)
            return false;
    }
    return true;
}

static bool has_its_digits(const struct counter *c, int64_t index, double value,
                           const struct digits *digits)
{
    const long double x = (long double)value * c->scale;
    const long double reach = digits->relative * fabsl(x) + screen_underflow(c->scale);
    return count_below(c, x - reach, -digits->slack) <= index &&
           count_below(c, x + reach, digits->slack) > index;
}

bool inertia_small_values(const struct answer *x, int64_t first, int64_t most,
                          const struct digits *digits, int64_t *wrong)
{
    struct counter c;
    bool done = counter_create(&c, &x->a);
    const struct eigenpairs values = answer_values(x);
    const struct ts_range small =
        done ? screen_small_range(&values, digits, c.norm, c.scale) : (struct ts_range){0};
    const int64_t count = small.end - small.first;
    if (count > 0) {
        c.scales = calloc((size_t)x->a.n, sizeof *c.scales);
        c.factors = calloc((size_t)x->a.n, sizeof *c.factors);
        done = c.scales && c.factors;
    }
    const int64_t samples =
        count > 0 && done && find_scales(&c, digits->widest) ? ts_min(most, count) : 0;
    *wrong = -1;
    for (int64_t s = 0; s < samples && *wrong < 0; s++) {
        const int64_t j = small.first + accuracy_sample(count, samples, s);
        *wrong = has_its_digits(&c, first + j, x->w[j], digits) ? -1 : j;
    }
    counter_free(&c);
    return done;
}
