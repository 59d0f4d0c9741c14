#include "structures/householder.h"

#include <math.h>

enum { N = TS_LEAF_ORDER };

/* Entries whose squares add up to less than this are dropped. */
static const double negligible = 0x1p-130;

/* p = tau M^T v, over the rows given. */
static void combine_rows(ts_scalar m[][N], struct ts_range rows, const ts_scalar *restrict v,
                         double tau, ts_scalar *restrict p)
{
    for (int j = 0; j < N; j++)
        p[j] = 0;
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            p[j] += v[i] * m[i][j];
    for (int j = 0; j < N; j++)
        p[j] *= tau;
}

/* With H = I - tau v v^H: a <- H a H on the rows given, and q <- H^T q. */
static void reflect(ts_scalar a[][N], ts_scalar q[][N], struct ts_range rows,
                    const ts_scalar *restrict v, double tau)
{
    ts_scalar conjugate[N];
    ts_scalar p[N];
    for (int j = 0; j < N; j++)
        conjugate[j] = ts_conj(v[j]);
    combine_rows(a, rows, conjugate, tau, p);
    double half = 0;
    for (int64_t i = rows.first; i < rows.end; i++)
        half += ts_real(tau / 2 * p[i] * v[i]);
    for (int j = 0; j < N; j++)
        p[j] -= half * conjugate[j];
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            a[i][j] -= v[i] * p[j] + ts_conj(p[i]) * conjugate[j];
    combine_rows(q, rows, v, tau, p);
    for (int64_t i = rows.first; i < rows.end; i++)
        for (int j = 0; j < N; j++)
            q[i][j] -= conjugate[i] * p[j];
}

/* Clears column k below its subdiagonal entry, and returns that. */
static ts_scalar clear_column(int64_t n, ts_scalar a[][N], ts_scalar q[][N], int64_t k)
{
    const ts_scalar link = ts_conj(a[k][k + 1]);
    ts_scalar v[N] = {0};
    double square = 0;
    for (int64_t j = k + 2; j < n; j++) {
        v[j] = ts_conj(a[k][j]);
        square += ts_square(v[j]);
    }
    if (square < negligible)
        return link;
    ts_scalar phase = 1;
    const double real = ts_unphase(link, &phase);
    const ts_scalar length = copysign(sqrt(square + ts_square(link)), real) * phase;
    v[k + 1] = link + length;
    reflect(a, q, (struct ts_range){k + 1, n}, v, 2 / (square + ts_square(v[k + 1])));
    return -length;
}

/* A = Q T Q^H, with T real, and the columns of Q as the leaf's vectors. */
static void tridiagonalise(ts_scalar a[][N], struct ts_leaf *l)
{
    ts_scalar q[N][N];
    ts_scalar phase = 1;
    ts_get_vectors(l, q);
    for (int64_t k = 0; k < l->size; k++) {
        for (int j = 0; j < N; j++)
            q[k][j] *= phase;
        l->values[k] = ts_real(a[k][k]);
        l->e[k] = k + 1 < l->size ? ts_unphase(phase * clear_column(l->size, a, q, k), &phase) : 0;
    }
    ts_set_vectors(l, q);
}

/* QR takes the same steps for each plane. */
bool ts_diagonalise(const struct ts_kernels *kernels, ts_scalar a[][TS_LEAF_ORDER],
                    struct ts_leaf *l)
{
    tridiagonalise(a, l);
    if (TS_PARTS > 1) {
        double d[N];
        double e[N];
        memcpy(d, l->values, (size_t)l->size * sizeof *d);
        memcpy(e, l->e, (size_t)l->size * sizeof *e);
        if (!kernels->leaf(l->size, d, e, l->q[1][0]))
            return false;
    }
    return kernels->leaf(l->size, l->values, l->e, l->q[0][0]);
}
