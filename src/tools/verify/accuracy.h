/* Residual and orthogonality of computed eigenpairs, independent of the solver. */
#ifndef VERIFY_ACCURACY_H
#define VERIFY_ACCURACY_H

#include "verify/orthogonality.h"
#include "verify/symmetric.h"

/* `count` eigenpairs of the tridiagonal (d, e). Entry i of vector j is q[i + j * ldq], or
 * q[i * ldq + j] when row_major. */
struct eigenpairs {
    int64_t n, count;
    const double *d, *e, *w, *q;
    int64_t ldq;
    bool row_major;
};

/* Eigenpairs of any of the matrices. The vectors are complex if its structure is. */
struct answer {
    tristar_matrix a;
    const double *w;
    struct vectors vectors;
};

/* The same eigenvalues, for the checks that take a tridiagonal matrix and no vectors. */
static inline struct eigenpairs answer_values(const struct answer *x)
{
    return (struct eigenpairs){
        .n = x->a.n, .count = x->vectors.count, .d = x->a.d, .e = x->a.e, .w = x->w};
}

/* For a pencil they are |A x - w B x| / ((|A| + |w| |B|) |x|) and |X^T B X - I|. The vectors of an
 * unsymmetric matrix are not orthogonal, and only their lengths count. */
struct accuracy {
    double residual; /* max_j |T q_j - w_j q_j|_2 / |T|_2, over every vector */
    double
        orthogonality; /* largest entry of |Q^T Q - I| on the diagonal and in the columns checked */
    int64_t checked;   /* columns of Q^T Q formed: fewer than count means sampled */
    bool ascending;
};

/* How many columns of Q^T Q a check can form without dwarfing the solve. */
int64_t accuracy_affordable_columns(int64_t n, int64_t count);

/* Measures every residual and every length, and forms the `columns` columns of Q^T Q that probes
 * find most suspect. A NaN anywhere gives NaN. Returns false when memory runs out. */
bool accuracy_measure(const struct eigenpairs *pairs, int64_t columns, struct accuracy *accuracy);
bool answer_measure(const struct answer *answer, int64_t columns, struct accuracy *accuracy);

/* The promised bounds: 2e-14 and 5e-14, or 1e-13 for both with ADC2 or beyond n = 20 000. */
struct accuracy accuracy_bounds(int64_t n, bool adc2);

bool accuracy_within(const struct accuracy *measured, const struct accuracy *bounds);

/* Number `sample` of `samples` indices spread evenly over `count`, both ends included. */
static inline int64_t accuracy_sample(int64_t count, int64_t samples, int64_t sample)
{
    return samples > 1 ? sample * (count - 1) / (samples - 1) : 0;
}

#endif
