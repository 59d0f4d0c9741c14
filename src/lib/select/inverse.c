#include "select/inverse.h"

#include "base/random.h"
#include "refine/twisted.h"

/* In units of an eigenvalue's rounding error. Vectors whose values form a cluster
 * start at random, and share the inverse at a distance where it favours none of them. */
enum { CLUSTER_GAP = 8, CLUSTER_WIDTH = 24, CLUSTER_DISTANCE = 3 };

/* In the same units: values of different blocks that are this near may come in any order. */
enum { TIE = 4 };

void ts_normalise(int64_t n, double *x)
{
    const double factor = 1 / sqrt(ts_square_norm(n, x));
    for (int64_t i = 0; i < n; i++)
        x[i] *= factor;
}

void ts_random_start(const struct ts_direct *direct, int64_t j, int64_t n, double *x)
{
    const uint64_t stream = ts_random_bits((uint64_t)(direct->first + j));
    for (int64_t i = 0; i < n; i++)
        x[i] = ts_random_uniform(stream + (uint64_t)i);
}

/* The rounding unit times |z|^T |T| |z| / z^T z. */
static double rounding_error(const struct ts_direct *direct, const double *z)
{
    const struct ts_tridiagonal *t = &direct->t;
    double sum = fabs(t->d[0]) * z[0] * z[0];
    double square = z[0] * z[0];
    for (int64_t i = 1; i < t->n; i++) {
        sum += fabs(z[i]) * (fabs(t->d[i] * z[i]) + 2 * fabs(t->e[i - 1] * z[i - 1]));
        square += z[i] * z[i];
    }
    return DBL_EPSILON * ts_larger(sum / square, direct->least_scale);
}

/* Half as far above the cluster as it is wide, unless that is too wide for the residual. */
static double shift_beside_cluster(const struct ts_direct *direct, int64_t j, double error)
{
    const double *values = direct->values;
    int64_t first = j;
    int64_t last = j;
    while (first > 0 && values[first] - values[first - 1] <= CLUSTER_GAP * error)
        first--;
    while (last + 1 < direct->count && values[last + 1] - values[last] <= CLUSTER_GAP * error)
        last++;
    const double width = values[last] - values[first];
    if (width > CLUSTER_WIDTH * error)
        return values[j] + CLUSTER_DISTANCE * error;
    return values[last] + ts_larger(CLUSTER_DISTANCE * error, width / 2);
}

/* The end of the block from row `first`, and its eigenvalues below each of two points. Not
 * ts_sturm_counts: these must be the very pivots that the block's twisted factorization gets. */
static int64_t count_in_block(const struct ts_tridiagonal *t, int64_t first, const double x[2],
                              int64_t counts[2])
{
    double from_above[2] = {0, 0};
    counts[0] = counts[1] = 0;
    for (int64_t i = first;; i++) {
        const double e = i + 1 < t->n ? t->e[i] : TS_SPLIT;
        for (int k = 0; k < 2; k++) {
            const double pivot = ts_guarded((t->d[i] - x[k]) - from_above[k], t->d[i], x[k], e);
            counts[k] += pivot < 0;
            from_above[k] = e * (e / pivot);
        }
        if (e == TS_SPLIT)
            return i + 1;
    }
}

/* Values that are equal to rounding error are dealt out to their blocks from the first on. If the
 * counts disagree with bisection, the block is the one that has the twist. */
static struct ts_range find_block(const struct ts_direct *direct, int64_t j, double error,
                                  int64_t twist)
{
    const struct ts_tridiagonal *t = &direct->t;
    const double x[] = {direct->values[j] - TIE * error, direct->values[j] + TIE * error};
    struct ts_range found = {0, 0};
    int64_t place = direct->first + j;
    int64_t counts[2];
    for (struct ts_range block = {0, 0}; block.end < t->n; block.first = block.end) {
        block.end = count_in_block(t, block.first, x, counts);
        place -= counts[0];
        found = block.first <= twist ? block : found;
    }
    for (struct ts_range block = {0, 0}; place >= 0 && block.end < t->n; block.first = block.end) {
        block.end = count_in_block(t, block.first, x, counts);
        place -= counts[1] - counts[0];
        found = place < 0 ? block : found;
    }
    return found;
}

/* The factorization of a vector's own block, in room for the whole matrix. */
struct workspace {
    struct ts_tridiagonal block;
    struct ts_twisted f;
    double *vector;
};

/* Returns the vector's entries in that block. */
static double *factor_block(const struct ts_direct *direct, struct workspace *w, int64_t j)
{
    const struct ts_range rows = direct->blocks[j];
    w->block = (struct ts_tridiagonal){rows.end - rows.first, direct->t.d + rows.first,
                                       direct->t.e + rows.first};
    ts_twisted_factor(&w->f, direct->shifts[j]);
    return w->vector + rows.first;
}

static double *start_vector(const struct ts_direct *direct, struct workspace *w, int64_t j)
{
    const int64_t n = direct->t.n;
    const double value = direct->shifts[j] = direct->values[j];
    const double gap = ts_smaller(j > 0 ? value - direct->values[j - 1] : INFINITY,
                                  j + 1 < direct->count ? direct->values[j + 1] - value : INFINITY);
    direct->blocks[j] = (struct ts_range){0, n};
    double *x = factor_block(direct, w, j);
    ts_twisted_vector(&w->f, x);
    const double error =
        direct->splits || gap < 8 * CLUSTER_GAP * DBL_EPSILON ? rounding_error(direct, x) : 0;
    if (direct->splits) {
        direct->blocks[j] = find_block(direct, j, error, w->f.twist);
        memset(x, 0, (size_t)n * sizeof *x);
        x = factor_block(direct, w, j);
        ts_twisted_vector(&w->f, x);
    }
    if (gap > CLUSTER_GAP * error)
        return x;
    direct->shifts[j] = shift_beside_cluster(direct, j, error);
    ts_random_start(direct, j, w->block.n, x);
    ts_twisted_solve(&w->f, factor_block(direct, w, j));
    return x;
}

void ts_iterate_vector(const struct ts_direct *direct, int64_t j, double *x, double *scratch)
{
    struct workspace w = {.f = {.t = &w.block, .down = scratch, .up = scratch + direct->t.n},
                          .vector = x};
    double *own = direct->round == 0 ? start_vector(direct, &w, j) : factor_block(direct, &w, j);
    ts_twisted_solve(&w.f, own);
    ts_normalise(w.block.n, own);
}

tristar_status ts_iterate(void *state, struct ts_range vectors)
{
    const struct ts_direct *direct = state;
    const int64_t n = direct->t.n;
    struct ts_block scratch;
    if (!ts_block_acquire(&scratch, 2 * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    for (int64_t j = vectors.first; j < vectors.end; j++) {
        double *x = direct->x + j * direct->ld;
        memset(x + n, 0, (size_t)(direct->ld - n) * sizeof *x);
        ts_iterate_vector(direct, j, x, scratch.start);
    }
    ts_block_release(&scratch);
    return TRISTAR_OK;
}

tristar_status ts_measure_residuals(void *state, struct ts_range vectors)
{
    const struct ts_direct *direct = state;
    const struct ts_tridiagonal *t = &direct->t;
    for (int64_t j = vectors.first; j < vectors.end; j++) {
        const double *x = direct->x + j * direct->ld;
        const double value = direct->values[j];
        double square = 0;
        double above = 0;
        for (int64_t i = 0; i < t->n; i++) {
            const double e = i + 1 < t->n ? t->e[i] : 0;
            const double r = (t->d[i] - value) * x[i] + above + e * x[ts_min(i + 1, t->n - 1)];
            square += r * r;
            above = e * x[i];
        }
        direct->residuals[j] = sqrt(square) / direct->norm;
    }
    return TRISTAR_OK;
}
