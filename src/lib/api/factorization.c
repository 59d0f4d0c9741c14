/* The calls that make and use a factorization. */
#include "api/call.h"
#include "base/error.h"
#include "runtime/floats.h"

#include <math.h>

/* Exactly one of `problem` and `rank_one` is given. */
static tristar_status run_factor(struct ts_call *call, tristar_context *context,
                                 const struct ts_problem *problem,
                                 const struct ts_rank_one *rank_one,
                                 tristar_factorization **factorization)
{
    TS_TRY(ts_call_begin(call, context));
    if ((problem ? problem->t.n : rank_one->n) == 0)
        return ts_factorization_extend(factorization, 0, NULL, 0);
    TS_TRY(problem ? ts_call_factor(call, problem, NULL, true)
                   : ts_call_factor_rank_one(call, rank_one));
    TS_TRY(ts_call_run(call));
    *factorization = call->factoring.factorization;
    call->factoring.factorization = NULL;
    return TRISTAR_OK;
}

static tristar_status factor(tristar_context *context, const struct ts_problem *problem,
                             const struct ts_rank_one *rank_one,
                             tristar_factorization **factorization)
{
    if (rank_one && !isfinite(rank_one->rho))
        return TS_FAIL(TRISTAR_ERROR_NOT_FINITE, "rho is not finite");
    struct ts_call call;
    const tristar_status status = run_factor(&call, context, problem, rank_one, factorization);
    ts_call_end(&call);
    return status;
}

tristar_status tristar_matrix_factor(tristar_context *context, const tristar_matrix *a,
                                     tristar_factorization **factorization)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    *factorization = NULL;
    TS_OPEN_PROBLEM(problem, a);
    return factor(context, &problem, NULL, factorization);
}

tristar_status tristar_factor(tristar_context *context, int64_t n, const double *d, const double *e,
                              tristar_factorization **factorization)
{
    return tristar_matrix_factor(context, TS_TRIDIAGONAL_MATRIX(n, d, e), factorization);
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
    return factor(context, NULL, &(struct ts_rank_one){n, NULL, d, z, rho}, factorization);
}

tristar_status tristar_factorization_updated(tristar_context *context,
                                             const tristar_factorization *factorization, double rho,
                                             const double *v, tristar_factorization **updated)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(updated);
    *updated = NULL;
    TS_REQUIRE(factorization);
    TS_TRY(ts_check_finite("v", factorization->n, v));
    return factor(context, NULL,
                  &(struct ts_rank_one){factorization->n, factorization, NULL, v, rho}, updated);
}

int64_t tristar_factorization_order(const tristar_factorization *factorization)
{
    return factorization ? factorization->n : 0;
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

/* Exactly one of `application` and `expansion` is given. Such a call owns nothing once it has run.
 */
static tristar_status use(tristar_context *context, const tristar_factorization *factorization,
                          const struct ts_application *application,
                          const struct ts_expansion *expansion)
{
    struct ts_call call;
    TS_TRY(ts_call_begin(&call, context));
    if (factorization->n == 0 || (application ? application->count : expansion->count) == 0)
        return TRISTAR_OK;
    call.factorization = factorization;
    if (application)
        ts_call_apply(&call, application);
    else
        TS_TRY(ts_call_expand(&call, expansion));
    return ts_call_run(&call);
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
    struct ts_application a = {.transposed = transpose == TRISTAR_TRANSPOSE, .count = m};
    const struct ts_shape shape = {"x", layout, factorization->n, m};
    TS_TRY(ts_check_count("m", m));
    TS_TRY(ts_check_matrix(&shape, x, ldx, &a.x));
    TS_TRY(ts_check_matrix(&(struct ts_shape){"y", layout, factorization->n, m}, y, ldy, &a.y));
    TS_TRY(ts_check_matrix_finite(&shape, &a.x));
    return use(context, factorization, &a, NULL);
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
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, n, count}, q, ldq, &a.y));
    return use(context, factorization, &a, NULL);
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
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, count, factorization->n}, q, ldq, &a.y));
    a.y.row_major = !a.y.row_major; /* rows of Q are columns of Q^T */
    return use(context, factorization, &a, NULL);
}

tristar_status tristar_factorization_update(tristar_context *context,
                                            const tristar_factorization *factorization,
                                            tristar_layout layout, int64_t m, double *z,
                                            int64_t ldz)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    const struct ts_shape shape = {"z", layout, m, factorization->n};
    struct ts_expansion expansion;
    TS_TRY(ts_check_update(&shape, z, ldz, &expansion));
    return use(context, factorization, NULL, &expansion);
}
