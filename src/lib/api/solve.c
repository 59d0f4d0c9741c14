/* The calls that go from a matrix straight to all its eigenvalues, and to rows of Q. */
#include "api/reduce.h"
#include "base/error.h"
#include "runtime/floats.h"

#include <inttypes.h>

static tristar_status check_values(const tristar_matrix *a, const double *w)
{
    return w || a->n == 0 ? TRISTAR_OK : TS_FAIL(TRISTAR_ERROR_ARGUMENT, "w is NULL");
}

tristar_status tristar_matrix_eigenvalues(tristar_context *context, const tristar_matrix *a,
                                          double *w)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    return ts_solve_any(context, &problem, &(struct ts_wanted){.count = a->n, .w = w}, false);
}

tristar_status tristar_matrix_solve(tristar_context *context, const tristar_matrix *a, double *w,
                                    tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    struct ts_wanted all = {.count = a->n, .w = w};
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, a->n, a->n}, q, ldq, &all.q));
    return ts_solve_any(context, &problem, &all, false);
}

tristar_status tristar_matrix_solve_rows(tristar_context *context, const tristar_matrix *a,
                                         double *w, int64_t count, const int64_t *rows,
                                         tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    struct ts_expansion expansion = {.count = count, .rows = rows};
    TS_TRY(ts_check_list("rows", a->n, count, rows, true));
    TS_TRY(
        ts_check_matrix(&(struct ts_shape){"q", layout, count, a->n}, q, ldq, &expansion.matrix));
    return ts_run_solve(context, NULL, &problem, w, &expansion);
}

tristar_status tristar_matrix_solve_part(tristar_context *context, const tristar_peers *peers,
                                         const tristar_matrix *a, double *w,
                                         const tristar_part *part, tristar_layout layout, double *q,
                                         int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    TS_REQUIRE(part);
    if (part->row_count < 1 || part->column_count < 1)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the part has no rows or no columns");
    if (peers && (!peers->gather || peers->rank < 0 || peers->rank >= peers->size))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the peers lack a gather, or rank %d of %d",
                       peers->rank, peers->size);
    TS_TRY(ts_check_list("rows", a->n, part->row_count, part->rows, true));
    TS_TRY(ts_check_list("columns", a->n, part->column_count, part->columns, true));
    struct ts_expansion expansion = {.count = part->row_count,
                                     .rows = part->rows,
                                     .column_count = part->column_count,
                                     .columns = part->columns};
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, part->row_count, part->column_count}, q,
                           ldq, &expansion.matrix));
    return ts_run_solve(context, peers, &problem, w, &expansion);
}

tristar_status tristar_matrix_update(tristar_context *context, const tristar_matrix *a, double *w,
                                     tristar_layout layout, int64_t m, double *z, int64_t ldz)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    struct ts_expansion expansion;
    TS_TRY(ts_check_update(&(struct ts_shape){"z", layout, m, a->n}, z, ldz, &expansion));
    return ts_run_solve(context, NULL, &problem, w, &expansion);
}

tristar_status tristar_matrix_stream(tristar_context *context, const tristar_matrix *a, double *w,
                                     int64_t count, const int64_t *rows, tristar_panel_fn consume,
                                     void *user)
{
    TS_HOLD_FLOATS;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(check_values(a, w));
    TS_REQUIRE(consume);
    if (rows)
        TS_TRY(ts_check_list("rows", a->n, count, rows, true));
    else if (count < 0 || count > a->n)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "count is %" PRId64 ", but the order is %" PRId64,
                       count, a->n);
    return ts_run_solve(
        context, NULL, &problem, w,
        &(struct ts_expansion){.count = count, .rows = rows, .consume = consume, .user = user});
}

tristar_status tristar_eigenvalues(tristar_context *context, int64_t n, const double *d,
                                   const double *e, double *w)
{
    return tristar_matrix_eigenvalues(context, TS_TRIDIAGONAL_MATRIX(n, d, e), w);
}

tristar_status tristar_solve(tristar_context *context, int64_t n, const double *d, const double *e,
                             double *w, tristar_layout layout, double *q, int64_t ldq)
{
    return tristar_matrix_solve(context, TS_TRIDIAGONAL_MATRIX(n, d, e), w, layout, q, ldq);
}

tristar_status tristar_solve_rows(tristar_context *context, int64_t n, const double *d,
                                  const double *e, double *w, int64_t count, const int64_t *rows,
                                  tristar_layout layout, double *q, int64_t ldq)
{
    return tristar_matrix_solve_rows(context, TS_TRIDIAGONAL_MATRIX(n, d, e), w, count, rows,
                                     layout, q, ldq);
}

tristar_status tristar_solve_part(tristar_context *context, const tristar_peers *peers, int64_t n,
                                  const double *d, const double *e, double *w,
                                  const tristar_part *part, tristar_layout layout, double *q,
                                  int64_t ldq)
{
    return tristar_matrix_solve_part(context, peers, TS_TRIDIAGONAL_MATRIX(n, d, e), w, part,
                                     layout, q, ldq);
}

tristar_status tristar_update(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, tristar_layout layout, int64_t m, double *z, int64_t ldz)
{
    return tristar_matrix_update(context, TS_TRIDIAGONAL_MATRIX(n, d, e), w, layout, m, z, ldz);
}

tristar_status tristar_stream(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, int64_t count, const int64_t *rows,
                              tristar_panel_fn consume, void *user)
{
    return tristar_matrix_stream(context, TS_TRIDIAGONAL_MATRIX(n, d, e), w, count, rows, consume,
                                 user);
}
