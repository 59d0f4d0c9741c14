#include "factor/leaf.h"

#include "base/error.h"
#include "factor/householder.h"
#include "factor/rows.h"
#include "tree/left.h"

#include <float.h>
#include <math.h>

/* A leaf in units of its least scale. The vectors are the rows of q[0], and of q[1] for U. */
struct leaf {
    _Alignas(TS_CACHE_LINE) double q[2][TS_LEAF_ORDER][TS_LEAF_ORDER];
    int64_t size;
    double inverse_unit;
    double *values;
    double e[TS_LEAF_ORDER];
};

/* Bounds the 2-norm of R = T Q - Q diag(values), over Gershgorin's bound on T, by the Frobenius
 * norm of R^T R. */
static double leaf_residual(int64_t n, const double *d, const double *e, const double *values,
                            const double *q)
{
    double norm = 1;
    double r[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    for (int64_t i = 0; i < n; i++) {
        const int64_t above = ts_max(i - 1, 0);
        const int64_t below = ts_min(i + 1, n - 1);
        const double before = i > 0 ? e[above] : 0;
        norm = ts_larger(norm, fabs(d[i]) + fabs(before) + fabs(e[i]));
        for (int64_t j = 0; j < n; j++) {
            const double *x = q + j * TS_LEAF_ORDER;
            r[i][j] = (d[i] - values[j]) * x[i] + before * x[above] + e[i] * x[below];
        }
    }
    double square = 0;
    for (int64_t k = 0; k < n; k++) {
        double product[TS_LEAF_ORDER] = {0};
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < TS_LEAF_ORDER; j++)
                product[j] += r[i][k] * r[i][j];
        for (int64_t j = 0; j < n; j++)
            square += product[j] * product[j];
    }
    return sqrt(sqrt(square)) / norm;
}

static void load_diagonals(const struct ts_scaled_matrix *m, int64_t first, struct leaf *l)
{
    for (int64_t i = 0; i < l->size; i++) {
        l->values[i] = m->d[first + i] * l->inverse_unit;
        l->e[i] = i + 1 < l->size ? m->e[first + i] * l->inverse_unit : 0;
    }
}

static bool solve_tridiagonal(const struct ts_factoring *f, struct ts_node *node, struct leaf *l)
{
    double d[TS_LEAF_ORDER];
    double e[TS_LEAF_ORDER];
    load_diagonals(&f->matrix, node->first, l);
    memcpy(d, l->values, (size_t)l->size * sizeof *d);
    memcpy(e, l->e, (size_t)l->size * sizeof *e);
    if (!f->kernels->leaf(l->size, l->values, l->e, l->q[0][0]))
        return false;
    if (f->scaled_value)
        node->residual = leaf_residual(l->size, d, e, l->values, l->q[0][0]);
    return true;
}

static bool solve_band(const struct ts_factoring *f, const struct ts_node *node, struct leaf *l)
{
    const struct ts_scaled_matrix *m = &f->matrix;
    double a[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    for (int64_t j = 0; j < l->size; j++)
        for (int64_t i = j; i < ts_min(j + m->width + 1, l->size); i++)
            a[i][j] = a[j][i] =
                *ts_scaled_entry(m, node->first + i, node->first + j) * l->inverse_unit;
    ts_tridiagonalise(l->size, a, l->values, l->e, l->q[0]);
    if (!f->kernels->leaf(l->size, l->values, l->e, l->q[0][0]))
        return false;
    ts_carry_leaf(f, node, l->q[0][0]);
    return true;
}

/* The row that the leaf lacks is a row of zeros. */
static bool solve_bidiagonal(const struct ts_factoring *f, const struct ts_node *node,
                             struct leaf *l)
{
    const int64_t last = l->size - 1;
    const bool lacks_row = ts_has_null_vector(&f->matrix, node);
    load_diagonals(&f->matrix, node->first, l);
    if (lacks_row)
        l->values[last] = 0;
    for (int64_t j = 0; j < l->size; j++)
        l->q[1][j][j] = j < last || !lacks_row;
    return f->kernels->singular_leaf(l->size, l->values, l->e, f->keep_records ? l->q[1][0] : NULL,
                                     l->q[0][0]);
}

static void sort_leaf(const struct ts_factoring *f, const struct ts_node *node,
                      const struct leaf *l)
{
    for (int64_t j = 0; j < l->size; j++) {
        const double value = l->values[j];
        int64_t i = node->first + j;
        for (; i > node->first && f->sorted.value[i - 1] > value; i--)
            ts_spectrum_copy(&f->sorted, i, &f->sorted, i - 1);
        f->sorted.value[i] = value;
        f->sorted.column[i] = node->first + j;
        f->sorted.first[i] = l->q[0][j][0];
        f->sorted.last[i] = l->q[0][j][l->size - 1];
    }
}

tristar_status ts_solve_leaf(const struct ts_factoring *f, struct ts_node *leaf,
                             struct ts_arena *arena)
{
    const enum ts_structure structure = f->matrix.structure;
    const int64_t size = ts_node_size(leaf);
    const int64_t sides = structure == TS_BIDIAGONAL ? 2 : 1;
    const double unit = ldexp(1, ilogb(leaf->least_scale));
    struct leaf l;
    l.size = size;
    l.inverse_unit = 1 / unit;
    l.values = f->sorted.value + leaf->first;
    memset(l.q, 0, (size_t)sides * sizeof l.q[0]);
    for (int64_t j = 0; j < size; j++)
        l.q[0][j][j] = 1;
    if (!(structure == TS_BAND         ? solve_band(f, leaf, &l)
          : structure == TS_BIDIAGONAL ? solve_bidiagonal(f, leaf, &l)
                                       : solve_tridiagonal(f, leaf, &l)))
        return TS_FAIL(TRISTAR_ERROR_CONVERGENCE, "the QR iteration did not converge");
    for (int64_t i = 0; i < size; i++)
        l.values[i] *= unit;
    if (structure == TS_BIDIAGONAL && ts_has_null_vector(&f->matrix, leaf))
        l.values[size - 1] = -DBL_MIN; /* so that the null vector sorts first */
    TS_TRY(ts_unscale(f, leaf));
    sort_leaf(f, leaf, &l);
    if (!f->keep_records)
        return TRISTAR_OK;
    leaf->vectors = ts_arena_alloc(arena, sides * size * size, sizeof(double));
    if (!leaf->vectors)
        return TRISTAR_ERROR_MEMORY;
    for (int64_t j = 0; j < sides * size; j++)
        memcpy(leaf->vectors + j * size, l.q[j >= size][j < size ? j : j - size],
               (size_t)size * sizeof(double));
    return TRISTAR_OK;
}
