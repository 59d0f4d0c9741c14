/* How far computed vectors are from orthonormal. */
#ifndef VERIFY_ORTHOGONALITY_H
#define VERIFY_ORTHOGONALITY_H

#include "verify/probe.h"
#include "verify/symmetric.h"

/* Entry i of vector j is number i + j * ldq of q, or i * ldq + j when row_major. A complex number
 * is two doubles. */
struct vectors {
    int64_t n, count;
    const double *q;
    int64_t ldq;
    bool row_major, is_complex;
};

/* In doubles, from one entry of a vector to the next, and from one vector to the next. */
static inline int64_t vectors_down(const struct vectors *v)
{
    return (v->row_major ? v->ldq : 1) * (1 + v->is_complex);
}

static inline int64_t vectors_across(const struct vectors *v)
{
    return (v->row_major ? 1 : v->ldq) * (1 + v->is_complex);
}

static inline const double *vectors_entry(const struct vectors *v, int64_t i, int64_t j)
{
    return v->q + i * vectors_down(v) + j * vectors_across(v);
}

enum { VECTOR_BLOCK = 256 };

/* How many vectors to walk down side by side. */
static inline int64_t vectors_block(const struct vectors *v)
{
    return v->row_major ? VECTOR_BLOCK : 8;
}

/* The largest entry of |Q^H B Q - I| on the diagonal, and in the `columns` columns that probes find
 * most suspect. NULL stands for the identity. A NaN anywhere gives NaN. Returns false when memory
 * runs out. */
bool orthogonality_measure_in(const tristar_matrix *b, const struct vectors *v, int64_t columns,
                              double *largest);

static inline bool orthogonality_measure(const struct vectors *v, int64_t columns, double *largest)
{
    return orthogonality_measure_in(NULL, v, columns, largest);
}

#endif
