#include "base/storage.h"
#include "structures/structures.h"

static tristar_status (*const table[])(struct ts_problem *problem, const tristar_matrix *a) = {
    [TRISTAR_TRIDIAGONAL] = ts_open_tridiagonal,
    [TRISTAR_PERIODIC] = ts_open_ring,
    [TRISTAR_LOWER_BAND] = ts_open_band,
    [TRISTAR_UPPER_BAND] = ts_open_band,
    [TRISTAR_HERMITIAN_TRIDIAGONAL] = ts_open_hermitian,
    [TRISTAR_PENCIL] = ts_open_pencil,
    [TRISTAR_UNSYMMETRIC_TRIDIAGONAL] = ts_open_unsymmetric,
    [TRISTAR_HERMITIAN_PERIODIC] = ts_open_hermitian_ring,
    [TRISTAR_HERMITIAN_LOWER_BAND] = ts_open_band,
    [TRISTAR_HERMITIAN_UPPER_BAND] = ts_open_band,
    [TRISTAR_PERIODIC_BAND] = ts_open_periodic_band,
    [TRISTAR_HERMITIAN_PERIODIC_BAND] = ts_open_periodic_band,
};

int tristar_matrix_is_complex(const tristar_matrix *a)
{
    if (a && a->structure == TRISTAR_PENCIL)
        return (a->a && ts_has_complex_data(a->a)) || (a->b && ts_has_complex_data(a->b));
    return a && ts_has_complex_data(a);
}

tristar_status ts_problem_open(struct ts_problem *problem, const tristar_matrix *a)
{
    enum { END = sizeof table / sizeof *table };
    TS_REQUIRE(a);
    TS_TRY(ts_check_count("n", a->n));
    if ((unsigned)a->structure >= END || !table[a->structure])
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the structure is %d, which is no tristar_structure",
                       (int)a->structure);
    *problem = ts_tridiagonal_problem(a->n, a->d, a->e);
    problem->is_complex = tristar_matrix_is_complex(a);
    return table[a->structure](problem, a);
}

void ts_problem_close(struct ts_problem *problem)
{
    ts_block_release(&problem->storage);
    ts_block_release(&problem->copy);
}
