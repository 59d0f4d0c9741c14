/* The entries and the norm of a tridiagonal matrix or of a band in lower storage, real or
 * Hermitian. With corners it has more than twice as many rows as its width. A pencil stands for its
 * A, as wide as A and B together, and an unsymmetric matrix for its symmetric part.
 *
 * A complex entry x + iy acts on the two parts of a number as the real block [x -y; y x]. So the
 * checks work on real numbers alone: part `to` of a product takes part `to - from` of the entry
 * times part `from` of the number, where an entry's parts 0, 1 and -1 are x, y and -y. */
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

#define STRUCTURE_BIT(structure) (1 << (structure) % 32)

/* Each is a set of structures. */
enum trait {
    AS_BAND = STRUCTURE_BIT(TRISTAR_LOWER_BAND) | STRUCTURE_BIT(TRISTAR_PERIODIC_BAND) |
              STRUCTURE_BIT(TRISTAR_HERMITIAN_LOWER_BAND) |
              STRUCTURE_BIT(TRISTAR_HERMITIAN_PERIODIC_BAND),
    WITH_CORNERS = STRUCTURE_BIT(TRISTAR_PERIODIC) | STRUCTURE_BIT(TRISTAR_PERIODIC_BAND) |
                   STRUCTURE_BIT(TRISTAR_HERMITIAN_PERIODIC) |
                   STRUCTURE_BIT(TRISTAR_HERMITIAN_PERIODIC_BAND),
    WITH_PHASES =
        STRUCTURE_BIT(TRISTAR_HERMITIAN_TRIDIAGONAL) | STRUCTURE_BIT(TRISTAR_HERMITIAN_LOWER_BAND) |
        STRUCTURE_BIT(TRISTAR_HERMITIAN_PERIODIC) | STRUCTURE_BIT(TRISTAR_HERMITIAN_PERIODIC_BAND)
};

static inline bool stored_has(const tristar_matrix *a, enum trait trait)
{
    return STRUCTURE_BIT(a->structure) & trait;
}

static inline bool symmetric_has(const tristar_matrix *a, enum trait trait)
{
    return a->structure == TRISTAR_PENCIL ? stored_has(a->a, trait) || stored_has(a->b, trait)
                                          : stored_has(a, trait);
}

/* The doubles of a number in its eigenvectors. */
static inline int64_t symmetric_parts(const tristar_matrix *a)
{
    return 1 + symmetric_has(a, WITH_PHASES);
}

static inline int64_t stored_width(const tristar_matrix *a)
{
    return stored_has(a, AS_BAND) ? a->kd : 1;
}

static inline int64_t symmetric_width(const tristar_matrix *a)
{
    return mass_of(a) ? ts_max(stored_width(a->a), stored_width(a->b)) : stored_width(a);
}

/* The column k places to the right of the diagonal in row i, or -1. */
static inline int64_t symmetric_column(const tristar_matrix *a, int64_t i, int64_t k)
{
    const int64_t j = i + k;
    return j >= 0 && j < a->n ? j : symmetric_has(a, WITH_CORNERS) ? (j + a->n) % a->n : -1;
}

/* A part of the entry there. */
static inline double symmetric_entry(const tristar_matrix *a, int64_t i, int64_t k, int64_t part)
{
    a = a->structure == TRISTAR_PENCIL ? a->a : a;
    const int64_t parts = symmetric_parts(a);
    if (llabs(k) > stored_width(a) || (part && (k == 0 || parts == 1)) ||
        symmetric_column(a, i, k) < 0)
        return 0;
    const int64_t top = k < 0 ? symmetric_column(a, i, k) : i;
    if (k && a->structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL)
        return a->e[top] / 2 + a->upper[top] / 2;
    const double *entry = stored_has(a, AS_BAND) ? a->ab + parts * (llabs(k) + top * a->ldab)
                          : k                    ? a->e + parts * top
                                                 : a->d + i;
    return part == 0 ? entry[0] : (part > 0) == (k < 0) ? entry[1] : -entry[1];
}

/* That of B. */
static inline double mass_entry(const tristar_matrix *a, int64_t i, int64_t k, int64_t part)
{
    return mass_of(a) ? symmetric_entry(a->b, i, k, part) : k == 0 && part == 0;
}

/* A part of any entry. */
static inline double symmetric_part_at(const tristar_matrix *a, int64_t i, int64_t j, int64_t part)
{
    const int64_t k = j - i;
    const bool wraps = 2 * llabs(k) > a->n && symmetric_has(a, WITH_CORNERS);
    return symmetric_entry(a, i, !wraps ? k : k > 0 ? k - a->n : k + a->n, part);
}

static inline double symmetric_at(const tristar_matrix *a, int64_t i, int64_t j)
{
    return symmetric_part_at(a, i, j, 0);
}

/* Rows taken in turn from both ends fold a matrix with corners into a band of twice the width. The
 * others stay as they are. This is the row that comes to a place. */
static inline int64_t folded_row(const tristar_matrix *a, int64_t place)
{
    return !symmetric_has(a, WITH_CORNERS) ? place : place % 2 ? a->n - 1 - place / 2 : place / 2;
}

static inline int64_t folded_width(const tristar_matrix *a)
{
    return (1 + symmetric_has(a, WITH_CORNERS)) * symmetric_width(a);
}

/* y = scale A x - beta y, for numbers of so many parts. Returns the real part of x^H y. */
double symmetric_multiply(const tristar_matrix *a, double scale, int64_t parts, const double *x,
                          double beta, double *y);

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
