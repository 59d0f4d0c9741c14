/* Many problems of one order, as calls on their parts of the arrays. */
#include "call/jobs.h"
#include "runtime/floats.h"

#include <inttypes.h>

struct batch {
    int64_t problems, n;
    const tristar_matrix *const *matrices; /* or else the tridiagonal ones in d and e */
    const double *d, *e;
    const tristar_selection *selection;
    double *w, *q;
    tristar_layout layout;
};

static int64_t count_of(const struct batch *b)
{
    return b->selection ? b->selection->count : b->n;
}

static tristar_status solve_matrix(const struct batch *b, tristar_context *context, int64_t k,
                                   const tristar_matrix *a)
{
    const int64_t count = count_of(b);
    double *w = count > 0 ? b->w + k * count : NULL;
    double *q = b->q ? b->q + k * b->n * count * ts_parts(tristar_matrix_is_complex(a)) : NULL;
    const int64_t ldq = b->layout == TRISTAR_ROW_MAJOR ? ts_max(count, 1) : b->n;
    if (!b->selection)
        return q ? tristar_matrix_solve(context, a, w, b->layout, q, ldq)
                 : tristar_matrix_eigenvalues(context, a, w);
    tristar_selection found = *b->selection;
    TS_TRY(tristar_matrix_select(context, a, &found, w, b->layout, q, ldq));
    if (found.count != count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, not %" PRId64, found.count,
                       count);
    return TRISTAR_OK;
}

static tristar_status solve_one(const void *state, tristar_context *context, int64_t k)
{
    const struct batch *b = state;
    if (b->matrices)
        return solve_matrix(b, context, k, b->matrices[k]);
    const tristar_matrix t = {TRISTAR_TRIDIAGONAL, b->n, .d = b->d + k * b->n,
                              .e = b->n > 1 ? b->e + k * (b->n - 1) : NULL};
    return solve_matrix(b, context, k, &t);
}

static tristar_status run(tristar_context *context, const struct batch *b,
                          const struct ts_problem *model)
{
    const int64_t count = count_of(b);
    if (b->problems > 0)
        TS_TRY(ts_check_indices(b->n, 0, count));
    if (b->problems > 0 && count > 0 && !b->w)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "w is NULL");
    return ts_run_batch(context, &(struct ts_batch){b->problems, b->q ? count : 0, *model,
                                                    b->matrices, solve_one, b});
}

tristar_status tristar_solve_batch(tristar_context *context, int64_t problems, int64_t n,
                                   const double *d, const double *e,
                                   const tristar_selection *selection, double *w,
                                   tristar_layout layout, double *q)
{
    TS_HOLD_FLOATS;
    TS_TRY(ts_check_count("problems", problems));
    TS_TRY(ts_check_count("n", n));
    if (problems > 0 && n > 0)
        TS_REQUIRE(d);
    if (problems > 0 && n > 1)
        TS_REQUIRE(e);
    const struct ts_problem model = ts_tridiagonal_problem(n, d, e);
    return run(context, &(struct batch){problems, n, NULL, d, e, selection, w, q, layout}, &model);
}

static tristar_status check_alike(int64_t problems, const tristar_matrix *const *a)
{
    for (int64_t k = 0; k < problems; k++) {
        if (!a || !a[k])
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "a[%" PRId64 "] is NULL", k);
        if (a[k]->n != a[0]->n)
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "a[%" PRId64 "] has the order %" PRId64 ", not %" PRId64, k, a[k]->n,
                           a[0]->n);
        if (tristar_matrix_is_complex(a[k]) != tristar_matrix_is_complex(a[0]))
            return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "of a[0] and a[%" PRId64 "], one is real and the other complex", k);
    }
    return TRISTAR_OK;
}

/* The first matrix stands for the cost of each. */
tristar_status tristar_matrix_solve_batch(tristar_context *context, int64_t problems,
                                          const tristar_matrix *const *a,
                                          const tristar_selection *selection, double *w,
                                          tristar_layout layout, double *q)
{
    TS_HOLD_FLOATS;
    TS_TRY(ts_check_count("problems", problems));
    TS_TRY(check_alike(problems, a));
    __attribute__((cleanup(ts_problem_close))) struct ts_problem model = {0};
    const tristar_status status = problems > 0 ? ts_problem_open(&model, a[0]) : TRISTAR_OK;
    if (status != TRISTAR_OK)
        return ts_fail_in_batch(status, 0);
    return run(context,
               &(struct batch){problems, model.t.n, a, NULL, NULL, selection, w, q, layout},
               &model);
}
