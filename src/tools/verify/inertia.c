#include "verify/inertia.h"

#include "base/util.h"

#include <float.h>
#include <math.h>

enum { LEAST_VALUES = 4, AFFORDABLE_UPDATES = 250000000 };

struct counter {
    const tristar_matrix *a;
    int64_t width;
    double norm, scale;
    long double *entries;
    long double **rows; /* the latest of the triangular factor, each from its diagonal on */
    /* For small values, the scales of the rows, and room for as many factors. Else NULL. */
    double *scales;
    long double *factors;
};

int64_t inertia_affordable_values(const tristar_matrix *a)
{
    const double width = (double)folded_width(a);
    const double updates = (double)(a->n + 1) * (width + 2) * (2 * width + 1);
    return ts_max(LEAST_VALUES, (int64_t)(AFFORDABLE_UPDATES / updates));
}

/* Row r of scale * A - x - margin * diag(scales), from its first entry on. With scales it is
 * equilibrated, which keeps the inertia and makes the errors relative to them. */
static void load_row(const struct counter *c, int64_t r, long double x, double margin,
                     long double *row)
{
    const int64_t start = ts_max(r - c->width, 0);
    const int64_t end = ts_min(r + c->width + 1, c->a->n);
    for (int64_t j = start; j <= start + 2 * c->width; j++)
        row[j - start] = j < end ? folded_at(c->a, r, j) * c->scale : 0;
    row[r - start] -= c->scales ? x + margin * c->scales[r] : x;
    for (int64_t j = start; c->scales && j < end; j++)
        row[j - start] *= c->factors[r] * c->factors[j];
}

/* The negative eigenvalues of that matrix, as the changes of sign among the leading minors. LDL^T
 * would give those too, but is unstable on a band. So, after Martin and Wilkinson, each new row is
 * eliminated with interchanges among the rows so far. */
static int64_t count_below(const struct counter *c, long double x, double margin)
{
    const int64_t n = c->a->n;
    const int64_t width = c->width;
    int64_t count = 0;
    for (int64_t r = 0; c->scales && r < n; r++)
        c->factors[r] = 1 / sqrtl(c->scales[r] + fabsl(x));
    for (int64_t r = 0; r < n; r++) {
        const int64_t start = ts_max(r - width, 0);
        const int64_t end = ts_min(r + width + 1, n);
        long double *row = c->rows[0];
        load_row(c, r, x, margin, row);
        bool changed = false;
        for (int64_t k = start; k < r; k++) {
            long double *pivot = c->rows[r - k];
            if (fabsl(*row) > fabsl(*pivot)) {
                changed ^= (*row < 0) == (*pivot < 0);
                c->rows[r - k] = row;
                row = pivot;
                pivot = c->rows[r - k];
            }
            const long double factor = *row / *pivot;
            for (int64_t j = 1; j < end - k; j++)
                row[j - 1] = row[j] - factor * pivot[j];
            row[end - k - 1] = 0;
        }
        *row = *row != 0 ? *row : DBL_MIN;
        count += changed ^ (*row < 0);
        c->rows[0] = c->rows[width];
        for (int64_t k = width; k > 1; k--)
            c->rows[k] = c->rows[k - 1];
        c->rows[1] = row;
    }
    return count;
}

static double widen(const struct counter *c, int64_t index, double value, double error)
{
    const long double x = (long double)value * c->scale;
    while (error <= 4 && count_below(c, x - error * c->norm, 0) > index)
        error *= 1.5;
    while (error <= 4 && count_below(c, x + error * c->norm, 0) <= index)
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
        sum += value - symmetric_entry(a, i, 0) * c->scale;
        squares += value * value;
        for (int64_t k = 0; k <= symmetric_width(a) && symmetric_column(a, i, k) >= 0; k++) {
            const long double entry = symmetric_entry(a, i, k) * c->scale;
            squares -= (k ? 2 : 1) * entry * entry;
        }
    }
    return (double)(fmaxl(fabsl(sum), fabsl(squares) / (2 * c->norm)) / c->norm / a->n);
}

static double largest_error(const struct counter *c, const struct answer *x, int64_t first,
                            int64_t samples)
{
    const int64_t count = x->vectors.count;
    for (int64_t j = 0; j < count; j++)
        if (!isfinite(x->w[j]) || (j > 0 && x->w[j - 1] > x->w[j]))
            return INFINITY;
    double error = fmax(DBL_EPSILON / 4, count == x->a.n ? error_in_traces(c, x->w) : 0);
    for (int64_t s = 0; s < samples; s++) {
        const int64_t j = accuracy_sample(count, samples, s);
        error = widen(c, first + j, x->w[j], error);
    }
    return error;
}

/* Whatever it returns, call counter_free. */
static bool counter_create(struct counter *c, const tristar_matrix *a)
{
    *c = (struct counter){.a = a, .width = folded_width(a)};
    const size_t length = 2 * (size_t)c->width + 1;
    c->entries = calloc((size_t)(c->width + 1) * length, sizeof *c->entries);
    c->rows = calloc((size_t)c->width + 1, sizeof *c->rows);
    if (!c->entries || !c->rows || !symmetric_norm(a, &c->norm, &c->scale))
        return false;
    for (int64_t k = 0; k <= c->width; k++)
        c->rows[k] = c->entries + (size_t)k * length;
    c->norm = fmax(c->norm, DBL_MIN);
    return true;
}

static void counter_free(struct counter *c)
{
    free(c->entries);
    free(c->rows);
    free(c->scales);
    free(c->factors);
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
            const double entry = fabs(folded_at(c->a, i, j) * c->scale);
            const double other = fabs(folded_at(c->a, j, j) * c->scale);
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
