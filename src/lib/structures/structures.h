/* The structures, each in a file of its own. */
#ifndef TS_STRUCTURES_H
#define TS_STRUCTURES_H

#include "apply/multivector.h"
#include "base/check.h"
#include "factor/factoring.h"
#include "factor/scale.h"

extern const struct ts_structure ts_tridiagonal_structure, ts_bidiagonal_structure,
    ts_rank_one_structure, ts_tridiagonal_pencil_structure;
extern const struct ts_structure ts_band_structure TS_PER_SCALAR(ts_band_structure);
extern const struct ts_structure ts_band_pencil_structure TS_PER_SCALAR(ts_band_pencil_structure);
extern const struct ts_structure ts_band_structure_complex, ts_band_pencil_structure_complex;

/* Checks the caller's matrix by its row of table.c. Whatever follows, close the problem. */
tristar_status ts_problem_open(struct ts_problem *problem, const tristar_matrix *a);
void ts_problem_close(struct ts_problem *problem);

/* Declares a problem that is closed at the end of the block, or returns if it cannot be opened. */
#define TS_OPEN_PROBLEM(name, a)                                                                   \
    __attribute__((cleanup(ts_problem_close))) struct ts_problem name = {0};                       \
    TS_TRY(ts_problem_open(&(name), a))

/* The rows of that table. Each finds the problem tridiagonal, with the caller's n, d and e. */
tristar_status ts_open_tridiagonal(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_ring(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_hermitian_ring(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_band(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_periodic_band(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_pencil(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_hermitian(struct ts_problem *problem, const tristar_matrix *a);
tristar_status ts_open_unsymmetric(struct ts_problem *problem, const tristar_matrix *a);

/* For a job that never holds whole vectors, which those of an unsymmetric matrix must be. */
static inline tristar_status ts_check_symmetric(const struct ts_problem *problem, const char *job)
{
    return problem->unsymmetric
               ? TS_FAIL(TRISTAR_ERROR_ARGUMENT, "%s needs a symmetric matrix", job)
               : TRISTAR_OK;
}

static inline struct ts_problem ts_tridiagonal_problem(int64_t n, const double *d, const double *e)
{
    return (struct ts_problem){&ts_tridiagonal_structure, .t = {n, d, e}};
}

/* Checks a complex subdiagonal. `moduli` may be NULL. */
tristar_status ts_find_moduli(int64_t n, const double *e, double *moduli);

/* The product that gives an update its z, before its merge: Q^H times the caller's vector. */
struct ts_application ts_update_projection(const struct ts_factoring *factoring);

/* The SVD as the engine takes it. Whatever follows either of these, close the problem. */
tristar_status ts_open_bidiagonal(struct ts_problem *problem, const struct ts_bidiagonal *b);

/* Golub and Kahan's matrix has a zero diagonal, and d and e in turn beside it. Its n largest
 * eigenvalues are the singular values, and their vectors hold v and u in turn. */
tristar_status ts_open_golub_kahan(struct ts_problem *problem, const struct ts_bidiagonal *b);

/* U of an SVD in factored form, from the finished factorization of V, which must outlive it. Even
 * after a failure, the caller destroys it. */
tristar_status ts_left_factorization(tristar_factorization **left,
                                     const struct ts_factoring *factoring);

#endif
