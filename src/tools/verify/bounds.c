#include "verify/bounds.h"

#include "verify/minors.h"

#include <float.h>
#include <math.h>

/* Reducing a pencil by B's Cholesky factor, as dsygvd does, leaves errors of up to epsilon times a
 * condition number, and five times those are allowed. */
static const double for_each_unit = 5 * DBL_EPSILON;

/* However ill conditioned B is, an answer must have three digits. */
static const double widest = 1e-3;

/* The power of two that is next above |B^-1|. */
static double inverse_norm(const struct counter *c)
{
    int low = -1;
    int high = DBL_MANT_DIG;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(count_mass_below(c, ldexp(1, -middle)) > 0 ? &low : &high) = middle;
    }
    return ldexp(1, high);
}

static void widen(double *bound, double condition)
{
    *bound = fmin(fmax(*bound, for_each_unit * condition), widest);
}

/* With D^2 the diagonal of B, and A' = D^-1 A D^-1 and B' alike, the reduced matrix has errors of
 * epsilon |A'| |B'^-1|. Scaling back multiplies those of a vector by the root of the grading. */
bool bounds_find(const tristar_matrix *a, bool adc2, struct bounds *bounds)
{
    const struct accuracy usual = accuracy_bounds(a->n, adc2);
    *bounds = (struct bounds){usual, usual.residual, 1};
    if (a->structure == TRISTAR_UNSYMMETRIC_TRIDIAGONAL)
        bounds->vectors.residual = accuracy_bounds(a->n, true).residual;
    if (!mass_of(a) || a->n == 0)
        return true;
    struct counter c;
    struct norms norms;
    const bool done = counter_create(&c, a) && norms_measure(a, &norms);
    if (done) {
        const double inverse = inverse_norm(&c);
        const double grading =
            ldexp(c.norm * norms.b, ilogb(norms.scale) - ilogb(norms.b_scale) - ilogb(c.scale));
        bounds->condition = c.b_norm * inverse;
        widen(&bounds->values, bounds->condition);
        widen(&bounds->vectors.orthogonality, bounds->condition);
        widen(&bounds->vectors.residual, norms.a > 0 ? inverse * sqrt(grading / norms.a) : 0);
    }
    counter_free(&c);
    return done;
}
