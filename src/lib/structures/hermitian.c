/* A Hermitian tridiagonal matrix, which a diagonal matrix of phases makes a real one. */
#include "structures/structures.h"

#include <inttypes.h>

tristar_status ts_find_moduli(int64_t n, const double *e, double *moduli)
{
    TS_TRY(ts_check_vector("e", n - 1, e, true));
    for (int64_t i = 0; i + 1 < n; i++) {
        const double modulus = hypot(e[2 * i], e[2 * i + 1]);
        if (isinf(modulus))
            return TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                           "the modulus of e[%" PRId64 "] is beyond the range of a double", i);
        if (moduli)
            moduli[i] = modulus;
    }
    return TRISTAR_OK;
}

tristar_status ts_open_hermitian(struct ts_problem *problem, const tristar_matrix *a)
{
    if (!ts_block_acquire(&problem->storage, a->n + 1, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    problem->t.e = problem->storage.start;
    problem->links = a->n > 1 ? a->e : NULL;
    TS_TRY(ts_find_moduli(a->n, a->e, problem->storage.start));
    return ts_check_finite("d", a->n, a->d);
}
