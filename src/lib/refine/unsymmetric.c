#include "refine/unsymmetric.h"

#include "base/error.h"
#include "base/memory.h"
#include "factor/scale.h"
#include "refine/twisted.h"
#include "refine/wide.h"

/* Over the norm. The first is sought, and the second will do after the last step. */
static const double good_residual = 1.5e-14;
static const double largest_residual = 1e-13;

/* Smaller entries of q count as noise. More removes noise in fewer steps, and moves the vectors of
 * a cluster by as much. */
static const double noise = 0x1p-40;

/* h over the vector's scale. Rounding turns close vectors by eps / h, while noise from eigenvalues
 * within h stays. So h starts wide, and shrinks for as long as the residual asks for that. */
static const double first_width = 0x1p-32;
static const double least_width = 0x1p-49;
static const double shrinkage = 0x1p-6;

/* The later steps start from q's largest entry alone, and so forget its place in a cluster. They
 * are for a vector whose twisted vectors cancel just where D is large. */
enum { WHOLE_STEPS = 8, STEPS = 16 };

/* Keeps the squares of the pivots, which lie between h and 1 / h, in range. */
static const double least_scale = 0x1p-400;

/* The widest span of a mild D. More saves steps, and magnifies the errors of q by as much. */
static const double mild_span = 0x1p12;

/* Links join a row to the next one, and are 0 in the last. */
struct ts_unsymmetric_row {
    double d, lower, upper, e; /* of A, and T's link */
    struct ts_wide link;       /* e, safe from underflow */
    struct ts_wide similarity; /* of D */
};

struct workspace {
    struct ts_wide *z;
    double complex *down,
        *up;                /* the inverses of the pivots, from the first row and from the last */
    double complex *source; /* q over the pivot at each twist */
    double *q, *x, *residual;
};

/* The root of x 2^twice_exponent is the result times 2^exponent. */
static double root(double x, int twice_exponent, int *exponent)
{
    *exponent = twice_exponent / 2;
    return sqrt(ldexp(x, twice_exponent % 2));
}

double ts_geometric_mean(double a, double b, int *exponent)
{
    int powers[2];
    const double product = frexp(a, &powers[0]) * frexp(b, &powers[1]);
    return copysign(root(product, powers[0] + powers[1], exponent), a);
}

/* D's entry in the next row over that in this one. */
static struct ts_wide growth(double lower, double upper)
{
    int powers[2];
    int exponent = 0;
    const double ratio = frexp(lower, &powers[0]) / frexp(upper, &powers[1]);
    const double mantissa = root(ratio, powers[0] - powers[1], &exponent);
    return ts_wide_power(mantissa, exponent);
}

static void set_link(struct ts_unsymmetric_row *row, double lower, double upper, int exponent)
{
    int power = 0;
    const double mean = ts_geometric_mean(lower, upper, &power);
    row->lower = ldexp(lower, -exponent);
    row->upper = ldexp(upper, -exponent);
    row->e = ldexp(mean, power - exponent);
    row->link = ts_wide_power(mean, power - exponent);
}

/* No row or column is longer than the 2-norm. */
static void measure(struct ts_unsymmetric *u)
{
    double square = 0;
    double least = 1;
    double most = 1;
    for (int64_t i = 0; i < u->n; i++) {
        const struct ts_unsymmetric_row *r = u->rows + i;
        const double left = i > 0 ? r[-1].lower : 0;
        const double above = i > 0 ? r[-1].upper : 0;
        square = ts_larger(square, r->d * r->d + ts_larger(left * left + r->upper * r->upper,
                                                           above * above + r->lower * r->lower));
        least = ts_smaller(least, r->similarity.level ? 0 : creal(r->similarity.mantissa));
        most = ts_larger(most, creal(r->similarity.mantissa));
    }
    u->norm = sqrt(square);
    u->mild = most <= mild_span * least;
}

tristar_status ts_unsymmetric_create(struct ts_unsymmetric *u, const tristar_matrix *a)
{
    const int64_t n = u->n = a->n;
    u->rows = ts_alloc(n, sizeof *u->rows);
    if (!u->rows)
        return TRISTAR_ERROR_MEMORY;
    const double largest =
        ts_larger(ts_largest_magnitude(n, a->d), ts_larger(ts_largest_magnitude(n - 1, a->e),
                                                           ts_largest_magnitude(n - 1, a->upper)));
    u->exponent = largest > 0 ? ilogb(largest) : 0;
    struct ts_wide similarity = ts_wide(1, 0);
    for (int64_t i = 0; i < n; i++) {
        const double lower = i + 1 < n ? a->e[i] : 0;
        const double upper = i + 1 < n ? a->upper[i] : 0;
        u->rows[i].d = ldexp(a->d[i], -u->exponent);
        u->rows[i].similarity = similarity;
        set_link(u->rows + i, lower, upper, u->exponent);
        similarity = lower != 0 ? ts_wide_times(similarity, growth(lower, upper)) : ts_wide(1, 0);
    }
    measure(u);
    return TRISTAR_OK;
}

/* The length of |T| |q|, by which the vectors of a graded matrix each get an h of their own. */
static double scale_of(const struct ts_unsymmetric *u, const struct workspace *w)
{
    for (int64_t i = 0; i < u->n; i++)
        w->residual[i] = fabs(u->rows[i].d * w->q[i]) +
                         (i > 0 ? fabs(u->rows[i - 1].e * w->q[i - 1]) : 0) +
                         (i + 1 < u->n ? fabs(u->rows[i].e * w->q[i + 1]) : 0);
    return ts_larger(sqrt(ts_square_norm(u->n, w->residual)), least_scale);
}

static double complex inverse(double complex x)
{
    return conj(x) * (1 / (creal(x) * creal(x) + cimag(x) * cimag(x)));
}

/* The twisted factorizations of T - shift, for every twist. No pivot is smaller than h. */
static void factor(const struct ts_unsymmetric *u, const struct workspace *w, double complex shift)
{
    const struct ts_unsymmetric_row *rows = u->rows;
    double complex from_above = 0;
    double complex from_below = 0;
    for (int64_t i = 0, j = u->n - 1; j >= 0; i++, j--) {
        w->down[i] = inverse((rows[i].d - shift) - from_above);
        w->up[j] = inverse((rows[j].d - shift) - from_below);
        from_above = rows[i].e * rows[i].e * w->down[i];
        from_below = j > 0 ? rows[j - 1].e * rows[j - 1].e * w->up[j] : 0;
    }
    for (int64_t i = 0; i < u->n; i++) {
        from_above = i > 0 ? rows[i - 1].e * rows[i - 1].e * w->down[i - 1] : 0;
        from_below = i + 1 < u->n ? rows[i].e * rows[i].e * w->up[i + 1] : 0;
        w->source[i] = fabs(w->q[i]) < noise
                           ? 0
                           : w->q[i] * inverse((rows[i].d - shift) - from_above - from_below);
    }
}

/* A twisted vector's next entry. */
static inline struct ts_wide follow(struct ts_wide entry, struct ts_wide link,
                                    double complex inverse_pivot)
{
    return ts_wide(entry.mantissa * (-creal(link.mantissa) * inverse_pivot),
                   entry.level + link.level);
}

static inline struct ts_wide with_source(struct ts_wide entry, double complex source)
{
    return source != 0 ? ts_wide_plus(entry, ts_wide(source, 0)) : entry;
}

/* z <- Im y + tilt Re y, where (T - shift) y is q without its noise. y is a sum of twisted vectors,
 * one for each entry of q, which follow by products alone. So each row's residual is small beside
 * that row's entries, as it would not be after a plain elimination with a small pivot. */
static void iterate(const struct ts_unsymmetric *u, const struct workspace *w, double complex shift,
                    double tilt)
{
    factor(u, w, shift);
    struct ts_wide sum = w->z[0] = ts_wide(w->source[0], 0);
    for (int64_t i = 1; i < u->n; i++)
        w->z[i] = sum = with_source(follow(sum, u->rows[i - 1].link, w->up[i]), w->source[i]);
    sum = ts_wide(0, 0);
    for (int64_t i = u->n - 1; i >= 0; i--) {
        sum = follow(sum, u->rows[i].link, w->down[i]);
        const struct ts_wide y = ts_wide_plus(w->z[i], sum);
        w->z[i] = ts_wide(cimag(y.mantissa) + tilt * creal(y.mantissa), y.level);
        sum = with_source(sum, w->source[i]);
    }
}

/* x <- D z or z, at unit length. */
static void normalise(const struct ts_unsymmetric *u, const struct ts_wide *z, bool times_d,
                      double *x)
{
    int64_t top = INT64_MIN;
    for (int64_t i = 0; i < u->n; i++)
        top = ts_max(top, (times_d ? ts_wide_times(z[i], u->rows[i].similarity) : z[i]).level);
    for (int64_t i = 0; i < u->n; i++)
        x[i] = creal(ts_wide_at(times_d ? ts_wide_times(z[i], u->rows[i].similarity) : z[i], top));
    const double scale = 1 / sqrt(ts_square_norm(u->n, x));
    for (int64_t i = 0; i < u->n; i++)
        x[i] *= scale;
}

/* Sets x from z, and returns its residual. */
static double scale_back(const struct ts_unsymmetric *u, const struct workspace *w, double value)
{
    normalise(u, w->z, true, w->x);
    for (int64_t i = 0; i < u->n; i++)
        w->residual[i] = (u->rows[i].d - value) * w->x[i] +
                         (i > 0 ? u->rows[i - 1].lower * w->x[i - 1] : 0) +
                         (i + 1 < u->n ? u->rows[i].upper * w->x[i + 1] : 0);
    return sqrt(ts_square_norm(u->n, w->residual));
}

static void keep_peak(int64_t n, double *q)
{
    int64_t peak = 0;
    for (int64_t i = 0; i < n; i++)
        peak = fabs(q[i]) > fabs(q[peak]) ? i : peak;
    for (int64_t i = 0; i < n; i++)
        q[i] = i == peak ? q[i] : 0;
}

/* Where q is 0 in a stretch of T that has this very eigenvalue too, the solution may be purely real
 * there. The tilt keeps some of it, and changes sides in case the two parts cancel. */
static bool find_vector(const struct ts_unsymmetric *u, const struct workspace *w, double value)
{
    /* A subnormal eigenvalue is no nearer than this. */
    const double slack = ldexp(DBL_TRUE_MIN, 1 - u->exponent);
    const double good = good_residual * u->norm + slack;
    for (int64_t i = 0; u->mild && i < u->n; i++)
        w->z[i] = ts_wide(w->q[i], 0);
    if (u->mild && scale_back(u, w, value) <= good)
        return true;
    const double scale = scale_of(u, w);
    double width = first_width;
    double residual = INFINITY;
    for (int step = 0; step < STEPS; step++) {
        if (step >= WHOLE_STEPS)
            keep_peak(u->n, w->q);
        iterate(u, w, value + width * scale * I, (step % 2 ? -0.25 : 0.25) * least_width / width);
        residual = scale_back(u, w, value);
        if (residual <= good)
            return true;
        normalise(u, w->z, false, w->q);
        width = ts_larger(width * shrinkage, least_width);
    }
    return residual <= largest_residual * u->norm + slack;
}

tristar_status ts_unsymmetric_vectors(void *unsymmetric, struct ts_range range)
{
    const struct ts_unsymmetric *u = unsymmetric;
    const int64_t n = u->n;
    __attribute__((cleanup(ts_block_release))) struct ts_block block = {0};
    struct workspace w;
    if (!ts_block_acquire(&block, n, sizeof *w.z + 3 * sizeof *w.up + 3 * sizeof *w.q, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = block.start;
    w.z = ts_carve(&cursor, n, sizeof *w.z);
    w.down = ts_carve(&cursor, n, sizeof *w.down);
    w.up = ts_carve(&cursor, n, sizeof *w.up);
    w.source = ts_carve(&cursor, n, sizeof *w.source);
    w.q = ts_carve(&cursor, n, sizeof *w.q);
    w.x = ts_carve(&cursor, n, sizeof *w.x);
    w.residual = ts_carve(&cursor, n, sizeof *w.residual);
    for (int64_t j = range.first; j < range.end; j++) {
        for (int64_t i = 0; i < n; i++)
            w.q[i] = *ts_matrix_at(&u->q, i, j);
        if (!find_vector(u, &w, ldexp(u->values[j], -u->exponent)))
            return TS_FAIL(TRISTAR_ERROR_CONVERGENCE,
                           "the vector of the eigenvalue %g did not converge", u->values[j]);
        for (int64_t i = 0; i < n; i++)
            *ts_matrix_at(&u->q, i, j) = w.x[i];
    }
    return TRISTAR_OK;
}
