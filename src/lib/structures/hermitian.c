/* A Hermitian tridiagonal matrix, which a diagonal matrix of phases makes a real one. */
#include "structures/structures.h"

#include <inttypes.h>

tristar_status ts_find_moduli(int64_t n, const double *e, double *moduli)
{
    if (n > 1)
        TS_REQUIRE(e);
    for (int64_t i = 0; i + 1 < n; i++) {
        const double *link = e + 2 * i;
        if (!isfinite(link[0]) || !isfinite(link[1]))
            return TS_FAIL(TRISTAR_ERROR_NOT_FINITE, "e[%" PRId64 "] is %s", i,
                           ts_fault_of(fabs(link[0]) + fabs(link[1])));
        const double modulus = hypot(link[0], link[1]);
        if (isinf(modulus))
            return TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                           "the modulus of e[%" PRId64 "] is beyond the range of a double", i);
        if (moduli)
            moduli[i] = modulus;
    }
    return TRISTAR_OK;
}

/* Each phase is the one before, turned by a link and brought back to the unit circle. Only the
 * ratio of neighbours matters, so errors do not add up along the diagonal. */
void ts_find_phases(int64_t n, const double *e, double *phases)
{
    double x = 1;
    double y = 0;
    for (int64_t i = 0; i < n; i++) {
        phases[2 * i] = x;
        phases[2 * i + 1] = y;
        if (i + 1 == n)
            break;
        const double *link = e + 2 * i;
        const double larger = fmax(fabs(link[0]), fabs(link[1]));
        const double a = larger > 0 ? link[0] / larger : 1;
        const double b = larger > 0 ? link[1] / larger : 0;
        const double turned[] = {x * a - y * b, x * b + y * a};
        const double length = sqrt(turned[0] * turned[0] + turned[1] * turned[1]);
        x = turned[0] / length;
        y = turned[1] / length;
    }
}

tristar_status ts_open_hermitian(struct ts_problem *problem, const tristar_matrix *a)
{
    if (!ts_block_acquire(&problem->storage, a->n + 1, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    problem->t.e = problem->storage.start;
    problem->links = a->n > 1 ? a->e : problem->t.e; /* never NULL */
    TS_TRY(ts_find_moduli(a->n, a->e, problem->storage.start));
    return ts_check_finite("d", a->n, a->d);
}
