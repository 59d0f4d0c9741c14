/* A tridiagonal matrix whose opposite entries have one sign. A diagonal similarity makes it
 * symmetric, with their geometric means off the diagonal. */
#include "refine/unsymmetric.h"
#include "structures/structures.h"

#include <inttypes.h>

static int sign_of(double x)
{
    return (x > 0) - (x < 0);
}

tristar_status ts_open_unsymmetric(struct ts_problem *problem, const tristar_matrix *a)
{
    TS_TRY(ts_check_tridiagonal(a->n, a->d, a->e));
    TS_TRY(ts_check_finite("upper", ts_max(a->n - 1, 0), a->upper));
    if (!ts_block_acquire(&problem->storage, a->n + 1, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *means = problem->storage.start;
    for (int64_t i = 0; i + 1 < a->n; i++) {
        if (sign_of(a->e[i]) != sign_of(a->upper[i]))
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "the matrix cannot be made symmetric: in row %" PRId64
                           ", the entry %g above the diagonal and the opposite entry %g must have "
                           "one sign, or both be 0",
                           i, a->upper[i], a->e[i]);
        int exponent = 0;
        const double mean = ts_geometric_mean(a->e[i], a->upper[i], &exponent);
        means[i] = ldexp(mean, exponent);
    }
    problem->t.e = means;
    problem->unsymmetric = a;
    return TRISTAR_OK;
}
