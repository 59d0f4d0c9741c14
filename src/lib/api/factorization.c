/* The calls that modify and use a factorization. */
#include "call/jobs.h"
#include "runtime/floats.h"

static tristar_status factor(tristar_context *context, const struct ts_problem *problem,
                             tristar_factorization **factorization)
{
    return isfinite(problem->rank_one.rho) ? ts_run_factor(context, problem, factorization)
                                           : TS_FAIL(TRISTAR_ERROR_NOT_FINITE, "rho is not finite");
}

tristar_status tristar_factor_rank_one(tristar_context *context, int64_t n, const double *d,
                                       const double *z, double rho,
                                       tristar_factorization **factorization)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    *factorization = NULL;
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_check_finite("d", n, d));
    TS_TRY(ts_check_finite("z", n, z));
    return factor(
        context,
        &(struct ts_problem){&ts_rank_one_structure, .t = {n, d, NULL}, .rank_one = {rho, z, NULL}},
        factorization);
}

tristar_status tristar_factorization_add_rank_one(tristar_context *context,
                                                  const tristar_factorization *factorization,
                                                  double rho, const double *v,
                                                  tristar_factorization **updated)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(updated);
    *updated = NULL;
    TS_REQUIRE(factorization);
    TS_TRY(ts_check_vector("v", factorization->n, v, factorization->is_complex));
    return factor(context,
                  &(struct ts_problem){&ts_rank_one_structure, .t.n = factorization->n,
                                       .rank_one = {rho, v, factorization},
                                       .is_complex = factorization->is_complex},
                  updated);
}

int64_t tristar_factorization_order(const tristar_factorization *factorization)
{
    return factorization ? factorization->n : 0;
}

int tristar_factorization_is_complex(const tristar_factorization *factorization)
{
    return factorization && factorization->is_complex;
}

const double *tristar_factorization_eigenvalues(const tristar_factorization *factorization)
{
    return factorization ? factorization->values : NULL;
}

tristar_status tristar_factorization_range(const tristar_factorization *factorization, double low,
                                           double high, int64_t *first, int64_t *count)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    TS_REQUIRE(first);
    TS_REQUIRE(count);
    TS_TRY(ts_check_range(low, high));
    *first = ts_count_up_to(factorization->values, factorization->n, low);
    *count = ts_count_up_to(factorization->values, factorization->n, high) - *first;
    return TRISTAR_OK;
}

tristar_status tristar_factorization_apply(tristar_context *context,
                                           const tristar_factorization *factorization,
                                           tristar_transpose transpose, tristar_layout layout,
                                           int64_t m, const double *x, int64_t ldx, double *y,
                                           int64_t ldy)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    if (transpose != TRISTAR_NO_TRANSPOSE && transpose != TRISTAR_TRANSPOSE)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "transpose is %d, neither 111 nor 112",
                       (int)transpose);
    if (x && x == y && ldx != ldy)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "y is x, but ldy is not ldx");
    const bool adjoint = transpose == TRISTAR_TRANSPOSE;
    struct ts_application a = {.transposed = adjoint, .conjugated = adjoint, .count = m};
    const struct ts_shape shape = {"x", layout, factorization->n, m};
    TS_TRY(ts_check_count("m", m));
    TS_TRY(ts_check_numbers(factorization->is_complex, &shape, x, ldx, &a.x));
    TS_TRY(ts_check_numbers(factorization->is_complex,
                            &(struct ts_shape){"y", layout, factorization->n, m}, y, ldy, &a.y));
    TS_TRY(ts_check_matrix_finite(&shape, &a.x));
    return ts_run_apply(context, factorization, &a);
}

tristar_status tristar_factorization_vectors(tristar_context *context,
                                             const tristar_factorization *factorization,
                                             int64_t first, int64_t count, tristar_layout layout,
                                             double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    const int64_t n = factorization->n;
    TS_TRY(ts_check_indices(n, first, count));
    struct ts_application a = {.count = count, .first_unit = first};
    TS_TRY(ts_check_numbers(factorization->is_complex, &(struct ts_shape){"q", layout, n, count}, q,
                            ldq, &a.y));
    return ts_run_apply(context, factorization, &a);
}

tristar_status tristar_factorization_rows(tristar_context *context,
                                          const tristar_factorization *factorization, int64_t count,
                                          const int64_t *rows, tristar_layout layout, double *q,
                                          int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    struct ts_application a = {.transposed = true, .count = count, .units = rows};
    TS_TRY(ts_check_list("rows", factorization->n, count, rows, false));
    TS_TRY(ts_check_numbers(factorization->is_complex,
                            &(struct ts_shape){"q", layout, count, factorization->n}, q, ldq,
                            &a.y));
    a.y.row_major = !a.y.row_major; /* rows of Q are columns of Q^T */
    return ts_run_apply(context, factorization, &a);
}

tristar_status tristar_factorization_accumulate(tristar_context *context,
                                                const tristar_factorization *factorization,
                                                tristar_layout layout, int64_t m, double *z,
                                                int64_t ldz)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    struct ts_target target = {.count = m, .accumulates = true, .column_count = factorization->n};
    TS_TRY(ts_check_count("m", m));
    TS_TRY(ts_check_numbers(factorization->is_complex,
                            &(struct ts_shape){"z", layout, m, factorization->n}, z, ldz,
                            &target.matrix));
    return ts_run_expansion(context, factorization, &target);
}
