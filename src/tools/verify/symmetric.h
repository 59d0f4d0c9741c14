/* The entries and the norm of a tridiagonal matrix, of a ring of 3 rows or more, or of a band in
 * lower storage. A pencil stands for its A, as wide as A and B together, and an unsymmetric matrix
 * for its symmetric part. */
#ifndef VERIFY_SYMMETRIC_H
#define VERIFY_SYMMETRIC_H

#include "base/util.h"
#include "tristar.h"

#include <stdbool.h>
#include <stdlib.h>

static inline tristar_matrix symmetric_tridiagonal(int64_t n, const double *d, const double *e)
{
    return (tristar_matrix){.structure = TRISTAR_TRIDIAGONAL, .n = n, .d = d, .e = e};
}

/* The B of a pencil, or NULL for the identity. */
static inline const tristar_matrix *mass_of(const tristar_matrix *a)
{
    return a->structure == TRISTAR_PENCIL ? a->b : NULL;
}

static inline int64_t stored_width(const tristar_matrix *a)
{
    return a->structure == TRISTAR_LOWER_BAND ? a->kd : 1;
}

static inline int64_t symmetric_width(const tristar_matrix *a)
{
    return mass_of(a) ? ts_max(stored_width(a->a), stored_width(a->b)) : stored_width(a);
}

/* The column k places to the right of the diagonal in row i, or -1. */
static inline int64_t symmetric_column(const tristar_matrix *a, int64_t i, int64_t k)
{
    const int64_t j = i + k;
    return j >= 0 && j < a->n ? j : a->structure == TRISTAR_PERIODIC ? (j + a->n) % a->n : -1;
}

/* The entry there, if there is such a column. */
static inline double symmetric_entry(const tristar_matrix *a, int64_t i, int64_t k)
{
    const int64_t top = k < 0 ? symmetric_column(a, i, k) : i;
    a = a->structure == TRISTAR_PENCIL ? a->a : a;
    if (llabs(k) > stored_width(a))
        return 0;
    if (k && a->structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL)
        return a->e[top] / 2 + a->upper[top] / 2;
    return a->structure == TRISTAR_LOWER_BAND ? a->ab[llabs(k) + top * a->ldab]
           : k                                ? a->e[top]
                                              : a->d[i];
}

/* That of B. */
static inline double mass_entry(const tristar_matrix *a, int64_t i, int64_t k)
{
    return mass_of(a) ? symmetric_entry(a->b, i, k) : k == 0;
}

/* Any entry. */
static inline double symmetric_at(const tristar_matrix *a, int64_t i, int64_t j)
{
    if (llabs(j - i) <= symmetric_width(a))
        return symmetric_entry(a, i, j - i);
    return a->structure == TRISTAR_PERIODIC && llabs(j - i) == a->n - 1 ? a->e[a->n - 1] : 0;
}

/* Rows taken in turn from both ends fold a ring into a band of width 2. The others stay as they
 * are. This is the row that comes to a place. */
static inline int64_t folded_row(const tristar_matrix *a, int64_t place)
{
    return a->structure != TRISTAR_PERIODIC ? place : place % 2 ? a->n - 1 - place / 2 : place / 2;
}

static inline int64_t folded_width(const tristar_matrix *a)
{
    return a->structure == TRISTAR_PERIODIC ? 2 : symmetric_width(a);
}

static inline double folded_at(const tristar_matrix *a, int64_t i, int64_t j)
{
    return symmetric_at(a, folded_row(a, i), folded_row(a, j));
}

/* The power of two that brings a norm near 1. */
double symmetric_scale(double norm);

/* The 2-norm of T times *scale, where *scale is a power of two that brings T near 1. */
double tridiagonal_norm(int64_t n, const double *d, const double *e, double *scale);

/* The same. For a band or a ring it is an estimate from below, which can only make a check
 * stricter. Returns false when memory runs out. */
bool symmetric_norm(const tristar_matrix *a, double *norm, double *scale);

/* What a residual is measured against. It is formed from A scale and B b_scale, whose norms are
 * `a` and `b`, and from x times `unit`, so that nothing underflows. Without a pencil `b` is 0. */
struct norms {
    double a, scale, b, b_scale, unit;
};

bool norms_measure(const tristar_matrix *a, struct norms *norms);

/* The eigenvalue of the scaled matrices. */
static inline double norms_shift(const struct norms *n, double value)
{
    return value * (n->scale / n->b_scale);
}

/* |r| / ((|A| + |value| |B|) |x|) for a pencil, and else |r| / |A|, from the squares of r and x. */
double norms_residual(const struct norms *n, double value, double residual, double length);

#endif
