#include "refine/polish.h"

#include "base/sturm.h"
#include "factor/scale.h"
#include "refine/vectors.h"

#include <float.h>
#include <math.h>

enum { N = TS_QR_ORDER, STEPS = 4 };

struct pair {
    long double value;
    long double sensitivity; /* |z|^T |T| |z|: its error is this times the rounding unit */
    long double z[N];
    bool isolated; /* or else z is not from the recurrence */
};

static long double nonzero(long double pivot, double e)
{
    return pivot != 0 ? pivot : (fabs(e) + DBL_TRUE_MIN) * 0x1p-1000L + LDBL_MIN;
}

static double bisect(const struct ts_tridiagonal *t, int index)
{
    int64_t low = ts_rank_of(-DBL_MAX);
    int64_t high = ts_rank_of(DBL_MAX);
    for (int64_t middle = 0; low + 1 < high; middle = low + (high - low) / 2) {
        int64_t below[2];
        ts_sturm_counts(t, (const double[]){ts_ranked(middle), -INFINITY}, false, below);
        *(below[0] > index ? &high : &low) = middle;
    }
    return ts_ranked(low);
}

/* A twisted factorization, as in twisted.c, and Rayleigh's correction. Returns the index of the
 * eigenvalue that it heads for. */
static int step(const struct ts_tridiagonal *t, struct pair *p, long double *correction)
{
    const int n = (int)t->n;
    const long double x = p->value;
    long double down[N];
    long double up[N];
    long double from_below = 0;
    for (int i = n - 1; i > 0; i--) {
        up[i] = t->e[i - 1] / nonzero((t->d[i] - x) - from_below, t->e[i - 1]);
        from_below = t->e[i - 1] * up[i];
    }
    long double least = INFINITY;
    long double from_above = 0;
    int twist = 0;
    for (int i = 0; i < n; i++) {
        const long double pivot = (t->d[i] - x) - from_above;
        const long double twisted = i + 1 < n ? pivot - t->e[i] * up[i + 1] : pivot;
        if (fabsl(twisted) < fabsl(least)) {
            least = twisted;
            twist = i;
        }
        down[i] = i + 1 < n ? t->e[i] / nonzero(pivot, t->e[i]) : 0;
        from_above = i + 1 < n ? t->e[i] * down[i] : 0;
    }
    int index = 0;
    long double square = p->z[twist] = 1;
    long double sum = fabs(t->d[twist]);
    for (int direction = -1; direction <= 1; direction += 2) {
        long double entry = 1;
        for (int i = twist + direction; i >= 0 && i < n; i += direction) {
            const long double multiplier = direction < 0 ? down[i] : up[i];
            const double e = t->e[direction < 0 ? i : i - 1];
            const long double next = -multiplier * entry;
            index += !signbit(multiplier) != !signbit(e);
            sum += fabsl(next * next * t->d[i]) + 2 * fabsl(next * entry * e);
            square += next * next;
            p->z[i] = entry = next;
        }
    }
    p->sensitivity = sum / square;
    *correction = least / square;
    p->value += *correction;
    return index;
}

/* Until the correction is down to `unit` times the sensitivity. */
static bool converge(const struct ts_tridiagonal *t, int index, long double unit, struct pair *p)
{
    for (int s = 0; s < STEPS; s++) {
        long double correction = 0;
        const int found = step(t, p, &correction);
        if (fabsl(correction) <= unit * p->sensitivity)
            return found == index;
    }
    return false;
}

/* It spares a step, unless the value is small beside the error of the vector. */
static long double rayleigh_quotient(const struct ts_tridiagonal *t, double value, const double *q)
{
    long double sum = 0;
    for (int i = 0; i < t->n; i++)
        sum += q[i] * (((long double)t->d[i] - value) * q[i] +
                       (i > 0 ? 2.0L * t->e[i - 1] * q[i - 1] : 0));
    return fabsl(sum) < 0x1p-40 * fabs(value) ? value + sum : value;
}

static void find_pair(const struct ts_tridiagonal *t, int index, double value, const double *q,
                      struct pair *p)
{
    const long double unit = q ? 4 * LDBL_EPSILON : 16 * DBL_EPSILON;
    p->value = q ? rayleigh_quotient(t, value, q) : value;
    p->isolated = converge(t, index, unit, p);
    if (p->isolated)
        return;
    p->value = value = bisect(t, index);
    p->isolated =
        converge(t, index, unit, p) && fabsl(p->value - value) <= 2 * DBL_EPSILON * p->sensitivity;
    p->value = p->isolated ? p->value : value;
}

static long double dot(int64_t n, const long double *x, const long double *y)
{
    long double sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

/* Whether the error of two vectors, in each other's direction, may reach `error`. */
static bool close(const struct pair *a, const struct pair *b, long double error)
{
    return !(error * fabsl(a->value - b->value) > LDBL_EPSILON * (a->sensitivity + b->sensitivity));
}

/* Normalises p->z, orthogonal to the vectors that are `done`. Returns false if little is left. */
static bool orthogonalise(int64_t n, struct pair *p, struct pair *const *done, int count)
{
    const long double before = dot(n, p->z, p->z);
    long double square = before;
    for (int k = 0; k < count; k++) {
        const long double along =
            !p->isolated || close(p, done[k], DBL_EPSILON) ? dot(n, p->z, done[k]->z) : 0;
        if (along * along <= before * DBL_EPSILON * DBL_EPSILON / 16)
            continue;
        for (int i = 0; i < n; i++)
            p->z[i] -= along * done[k]->z[i];
        square = dot(n, p->z, p->z);
    }
    const long double scale = 1 / sqrtl(square);
    for (int i = 0; i < n; i++)
        p->z[i] *= scale;
    return square >= before / 4 && isfinite(before);
}

/* Within a cluster the given vectors stay, but for their errors along the isolated ones. */
static bool settle_vectors(int n, struct pair *pairs, const double *q)
{
    struct pair *done[N];
    int count = 0;
    for (int j = 1; j < n; j++)
        if (close(&pairs[j - 1], &pairs[j], 0x1p-6))
            pairs[j - 1].isolated = pairs[j].isolated = false;
    for (int isolated = 1; isolated >= 0; isolated--)
        for (int64_t j = 0; j < n; j++) {
            struct pair *p = &pairs[j];
            if (p->isolated != isolated)
                continue;
            for (int i = 0; !isolated && i < n; i++)
                p->z[i] = q[i + j * n];
            if (!orthogonalise(n, p, done, count))
                return false;
            done[count++] = p;
        }
    return true;
}

/* A diagonal that dwarfs its own spread and the rest would hide the gaps, and is shifted away. */
static double centre(const struct ts_tridiagonal *t, double *d)
{
    double spread = 0;
    double shift = ts_exact_shift(t->n, t->d, &spread);
    if (ts_largest_magnitude(t->n - 1, t->e) > fabs(shift) / 8)
        shift = 0;
    for (int i = 0; i < t->n; i++)
        d[i] = t->d[i] - shift;
    return shift;
}

void ts_polish(const struct ts_tridiagonal *given, double *w, double *q)
{
    const int n = (int)given->n;
    double d[N];
    const double shift = centre(given, d);
    const struct ts_tridiagonal *t = &(struct ts_tridiagonal){n, d, given->e};
    struct pair pairs[N];
    for (int64_t j = 0; j < n; j++) {
        find_pair(t, (int)j, w[j] - shift, q ? q + j * n : NULL, &pairs[j]);
        w[j] = ts_smaller(ts_larger((double)(pairs[j].value + shift), j > 0 ? w[j - 1] : -DBL_MAX),
                          DBL_MAX);
    }
    const bool settled = q && settle_vectors(n, pairs, q);
    for (int64_t j = 0; q && j < n; j++) {
        for (int i = 0; settled && i < n; i++)
            q[i + j * n] = (double)pairs[j].z[i];
        if (!settled || !pairs[j].isolated)
            ts_refine_ends(t, (double)pairs[j].value, q + j * n, 1, (double[N]){0});
    }
}
