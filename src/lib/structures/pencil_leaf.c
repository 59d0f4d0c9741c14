#include "structures/pencil_leaf.h"

#include "structures/householder.h"

#include <float.h>

enum { N = TS_LEAF_ORDER, MOST_ROTATIONS = 20 * N * N };

/* QR errs by a share of C's largest entry. Where an ill-conditioned B makes that this many times
 * A's, Jacobi's method takes over, which is slower but errs by a share of each entry. */
enum { GROWTH = 8 };

/* W is refined from this entry on. A larger one saves time, and costs its square in orthogonality.
 */
enum { LONG_ENTRY = 4 };

static void add_row(ts_scalar *restrict to, ts_scalar factor, const ts_scalar *restrict from)
{
    for (int j = 0; j < N; j++)
        to[j] += factor * from[j];
}

/* out = x y, for an x that may have many zeros. */
static void multiply(int64_t n, ts_scalar x[][N], ts_scalar y[][N], ts_scalar out[][N])
{
    memset(out, 0, N * sizeof *out);
    for (int64_t i = 0; i < n; i++)
        for (int64_t k = 0; k < n; k++)
            if (x[i][k] != 0)
                add_row(out[i], x[i][k], y[k]);
}

static double largest_entry(int64_t n, ts_scalar a[][N])
{
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        largest = ts_larger(largest, ts_largest_magnitude(TS_PARTS * (i + 1), (double *)a[i]));
    return largest;
}

/* Elimination with the largest pivot first, so that W is a well-conditioned matrix with graded
 * rows. It overwrites b, and returns false if that is not definite. */
static bool invert_factor(int64_t n, ts_scalar b[][N], ts_scalar w[][N])
{
    bool done[N] = {0};
    memset(w, 0, N * sizeof *w);
    for (int64_t i = 0; i < n; i++)
        w[i][i] = 1;
    for (int64_t step = 0; step < n; step++) {
        int64_t p = -1;
        for (int64_t i = 0; i < n; i++)
            p = !done[i] && (p < 0 || ts_real(b[i][i]) > ts_real(b[p][p])) ? i : p;
        const double pivot = ts_real(b[p][p]);
        if (!(pivot > DBL_EPSILON * DBL_EPSILON))
            return false;
        done[p] = true;
        for (int64_t i = 0; i < n; i++)
            if (!done[i] && b[p][i] != 0) {
                const ts_scalar multiplier = -ts_conj(b[p][i]) / pivot;
                add_row(b[i], multiplier, b[p]);
                add_row(w[i], multiplier, w[p]);
            }
        const double root = sqrt(pivot);
        for (int j = 0; j < N; j++)
            w[p][j] /= root;
    }
    return true;
}

/* Elimination errs by a rounding error in B, which a long row of W magnifies by its square. One
 * Newton step, W <- W - (W B W^H - I) W / 2 with the product in extended precision, takes that out.
 */
static void refine(const struct ts_band *mass, const struct ts_node *node, ts_scalar w[][N])
{
    const int64_t n = ts_node_size(node);
    ts_scalar b[N][N] = {{0}};
    ts_scalar excess[N][N];
    ts_load_leaf(mass, node, 1, b);
    for (int64_t i = 0; i < n; i++) {
        ts_long_scalar image[N] = {0};
        for (int64_t k = 0; k < n; k++)
            for (int64_t j = ts_max(k - mass->width, 0); j < ts_min(k + mass->width + 1, n); j++)
                image[k] += (ts_long_scalar)b[k][j] * ts_conj(w[i][j]);
        for (int64_t j = 0; j <= i; j++) {
            ts_long_scalar sum = -(i == j);
            for (int64_t k = 0; k < n; k++)
                sum += image[k] * w[j][k];
            excess[j][i] = (ts_scalar)sum;
            excess[i][j] = ts_conj(excess[j][i]);
        }
    }
    if (largest_entry(n, excess) * N > 1)
        return; /* too far off for the step to converge */
    multiply(n, excess, w, b);
    for (int64_t i = 0; i < n; i++)
        add_row(w[i], -0.5, b[i]);
}

static bool is_long(int64_t n, ts_scalar w[][N])
{
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        largest = ts_larger(largest, ts_largest_magnitude(TS_PARTS * n, (double *)w[i]));
    return largest > LONG_ENTRY;
}

/* Returns B's largest entry. */
static double find_congruence(const struct ts_scaled_matrix *m, const struct ts_node *node,
                              ts_scalar w[][N])
{
    const int64_t n = ts_node_size(node);
    const struct ts_band mass = ts_band_view(m->n, m->mass);
    for (int attempt = -1;; attempt++) {
        ts_scalar b[N][N] = {{0}};
        ts_load_leaf(&mass, node, 1, b);
        for (int64_t i = 0; attempt >= 0 && i < n; i++)
            b[i][i] += ts_mass_repair(attempt);
        const double largest = largest_entry(n, b);
        if (!invert_factor(n, b, w))
            continue;
        if (is_long(n, w))
            refine(&mass, node, w);
        return largest;
    }
}

static void transform(int64_t n, ts_scalar w[][N], ts_scalar a[][N])
{
    ts_scalar half[N][N];
    multiply(n, w, a, half);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            a[i][j] = ts_conj(half[j][i]);
    multiply(n, w, a, half);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++) {
            a[i][j] = j < i ? half[i][j] : ts_real(half[i][j]);
            a[j][i] = ts_conj(a[i][j]);
        }
}

/* In Rutishauser's form, which adds a small change to each entry. tau = s / (1 + c). */
static void rotate_rows(ts_scalar *restrict x, ts_scalar *restrict y, ts_scalar s, ts_scalar tau)
{
    for (int j = 0; j < N; j++) {
        const ts_scalar old = x[j];
        x[j] -= s * (y[j] + ts_conj(tau) * old);
        y[j] += ts_conj(s) * (old - tau * y[j]);
    }
}

static void annihilate(ts_scalar c[][N], ts_scalar q[][N], int64_t i, int64_t j)
{
    const ts_scalar entry = c[i][j];
    const double diagonal[] = {ts_real(c[i][i]), ts_real(c[j][j])};
    const double half = (diagonal[1] - diagonal[0]) / 2;
    const ts_scalar t = entry / (half + copysign(sqrt(half * half + ts_square(entry)), half));
    const double secant = sqrt(1 + ts_square(t));
    rotate_rows(c[i], c[j], t / secant, t / (1 + secant));
    rotate_rows(q[i], q[j], ts_conj(t) / secant, ts_conj(t) / (1 + secant));
    c[i][i] = diagonal[0] - ts_real(t * ts_conj(entry));
    c[j][j] = diagonal[1] + ts_real(t * ts_conj(entry));
    c[i][j] = c[j][i] = 0;
    for (int k = 0; k < N; k++) {
        c[k][i] = ts_conj(c[i][k]);
        c[k][j] = ts_conj(c[j][k]);
    }
}

/* Finds the largest entry that is not negligible. The leaf's least scale is about 1. */
static bool find_pivot(int64_t n, ts_scalar c[][N], int64_t *row, int64_t *column)
{
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = i + 1; j < n; j++) {
            const double entry = ts_magnitude(c[i][j]);
            if (entry > largest && entry > DBL_EPSILON / 4 *
                                               ts_larger(1, ts_smaller(ts_magnitude(c[i][i]),
                                                                       ts_magnitude(c[j][j])))) {
                largest = entry;
                *row = i;
                *column = j;
            }
        }
    return largest > 0;
}

/* The largest entry goes first. In cyclic order a long row of W could be turned into a short one
 * while its diagonal entry is still small, and would leave its rounding errors there. */
static bool solve_by_jacobi(ts_scalar c[][N], struct ts_leaf *l)
{
    ts_scalar q[N][N];
    ts_get_vectors(l, q);
    int64_t row = 0;
    int64_t column = 0;
    for (int rotations = 0; find_pivot(l->size, c, &row, &column); rotations++) {
        if (rotations == MOST_ROTATIONS)
            return false;
        annihilate(c, q, row, column);
    }
    for (int64_t i = 0; i < l->size; i++)
        l->values[i] = ts_real(c[i][i]);
    ts_set_vectors(l, q);
    return true;
}

/* A vector y becomes W^H y. It overwrites w. */
static void transform_back(ts_scalar w[][N], struct ts_leaf *l)
{
    ts_scalar y[N][N];
    ts_scalar x[N][N];
    for (int64_t i = 0; i < l->size; i++)
        for (int j = 0; j < N; j++)
            w[i][j] = ts_conj(w[i][j]);
    ts_get_vectors(l, y);
    multiply(l->size, y, w, x);
    ts_set_vectors(l, x);
}

bool ts_solve_pencil_leaf(const struct ts_factoring *f, const struct ts_band *band,
                          const struct ts_node *node, struct ts_leaf *l)
{
    ts_scalar a[N][N] = {{0}};
    ts_scalar w[N][N];
    ts_load_leaf(band, node, l->inverse_unit, a);
    const double usual = largest_entry(l->size, a) / find_congruence(&f->matrix, node, w);
    transform(l->size, w, a);
    const bool grown = largest_entry(l->size, a) > GROWTH * usual;
    if (!(grown ? solve_by_jacobi(a, l) : ts_diagonalise(f->kernels, a, l)))
        return false;
    transform_back(w, l);
    return true;
}
