/* From the eigenvectors q of a symmetric tridiagonal T to those of A = D T D^-1, with D diagonal.
 *
 * D q is the answer only if q's tiny entries are right, since D may lift them above all others. So
 * a step of inverse iteration first finds them again, from the entries that are well above noise.
 * Its shift is complex, lambda + i h, and its imaginary part is f(T) q with
 * f(t) = h^2 / ((t - lambda)^2 + h^2). That is flat over a cluster narrower than h, whose vectors
 * so keep their directions, and stay orthogonal to the left ones that A^T gets from the same Q. */
#ifndef TS_REFINE_UNSYMMETRIC_H
#define TS_REFINE_UNSYMMETRIC_H

#include "base/matrix.h"
#include "tristar.h"

/* The root of a b, with the sign that they share, is the result times 2^exponent. It is exact if
 * a = b, and does not depend on their order. */
double ts_geometric_mean(double a, double b, int *exponent);

struct ts_unsymmetric {
    const double *values;
    struct ts_matrix q;

    int64_t n;
    struct ts_unsymmetric_row *rows; /* the caller's to free */
    int exponent;                    /* A is held over this power of two */
    double norm;                     /* at most its 2-norm */
    bool mild;                       /* D spans so little that D q is worth a try */
};

/* Fills in all but the first two members. */
tristar_status ts_unsymmetric_create(struct ts_unsymmetric *u, const tristar_matrix *a);

/* Takes a struct ts_unsymmetric, and leaves vectors of unit length, whose residual it has checked.
 * Disjoint ranges of vectors may be done at once. */
tristar_status ts_unsymmetric_vectors(void *unsymmetric, struct ts_range range);

#endif
