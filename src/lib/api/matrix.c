/* The calls that take a matrix of any structure. */
#include "call/jobs.h"
#include "runtime/floats.h"

#include <inttypes.h>

#define OPEN_WITH_VALUES(problem, a, w)                                                            \
    TS_OPEN_PROBLEM(problem, a);                                                                   \
    if ((a)->n > 0)                                                                                \
    TS_REQUIRE(w)

static tristar_status check_q(const struct ts_problem *problem, struct ts_shape shape, double *q,
                              int64_t ldq, struct ts_matrix *matrix)
{
    return ts_check_numbers(problem->is_complex, &shape, q, ldq, matrix);
}

tristar_status tristar_matrix_eigenvalues(tristar_context *context, const tristar_matrix *a,
                                          double *w)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    return ts_run_pairs(context, &problem, &(struct ts_pairs){.count = a->n, .w = w});
}

tristar_status tristar_matrix_solve(tristar_context *context, const tristar_matrix *a, double *w,
                                    tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    struct ts_pairs all = {.count = a->n, .w = w};
    TS_TRY(check_q(&problem, (struct ts_shape){"q", layout, a->n, a->n}, q, ldq, &all.q));
    return ts_run_pairs(context, &problem, &all);
}

tristar_status tristar_matrix_solve_rows(tristar_context *context, const tristar_matrix *a,
                                         double *w, int64_t count, const int64_t *rows,
                                         tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    TS_TRY(ts_check_symmetric(&problem, "a solve for rows of Q"));
    struct ts_target target = {.count = count, .rows = rows, .column_count = a->n};
    TS_TRY(ts_check_list("rows", a->n, count, rows, true));
    TS_TRY(check_q(&problem, (struct ts_shape){"q", layout, count, a->n}, q, ldq, &target.matrix));
    return ts_run_target(context, NULL, &problem, w, &target);
}

static tristar_status check_peers(const tristar_peers *peers)
{
    if (peers && (!peers->gather || peers->rank < 0 || peers->rank >= peers->size))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the peers lack a gather, or rank %d of %d",
                       peers->rank, peers->size);
    return TRISTAR_OK;
}

tristar_status tristar_matrix_solve_part(tristar_context *context, const tristar_peers *peers,
                                         const tristar_matrix *a, double *w,
                                         const tristar_part *part, tristar_layout layout, double *q,
                                         int64_t ldq)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    TS_TRY(ts_check_symmetric(&problem, "a solve for a part of Q"));
    TS_REQUIRE(part);
    if (part->row_count < 1 || part->column_count < 1)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the part has no rows or no columns");
    TS_TRY(check_peers(peers));
    TS_TRY(ts_check_list("rows", a->n, part->row_count, part->rows, true));
    TS_TRY(ts_check_list("columns", a->n, part->column_count, part->columns, true));
    struct ts_target target = {.count = part->row_count,
                               .rows = part->rows,
                               .column_count = part->column_count,
                               .columns = part->columns};
    TS_TRY(check_q(&problem, (struct ts_shape){"q", layout, part->row_count, part->column_count}, q,
                   ldq, &target.matrix));
    return ts_run_target(context, peers, &problem, w, &target);
}

tristar_status tristar_matrix_accumulate(tristar_context *context, const tristar_matrix *a,
                                         double *w, tristar_layout layout, int64_t m, double *z,
                                         int64_t ldz)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    TS_TRY(ts_check_symmetric(&problem, "Z Q"));
    struct ts_target target = {.count = m, .accumulates = true, .column_count = a->n};
    TS_TRY(ts_check_count("m", m));
    TS_TRY(check_q(&problem, (struct ts_shape){"z", layout, m, a->n}, z, ldz, &target.matrix));
    return ts_run_target(context, NULL, &problem, w, &target);
}

tristar_status tristar_matrix_stream(tristar_context *context, const tristar_matrix *a, double *w,
                                     int64_t count, const int64_t *rows, tristar_panel_fn consume,
                                     void *user)
{
    return tristar_matrix_stream_part(context, NULL, a, w, count, rows, consume, user);
}

tristar_status tristar_matrix_stream_part(tristar_context *context, const tristar_peers *peers,
                                          const tristar_matrix *a, double *w, int64_t count,
                                          const int64_t *rows, tristar_panel_fn consume, void *user)
{
    TS_HOLD_FLOATS;
    OPEN_WITH_VALUES(problem, a, w);
    TS_TRY(ts_check_symmetric(&problem, "a stream"));
    TS_REQUIRE(consume);
    TS_TRY(check_peers(peers));
    if (peers && count < 1)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the part has no rows");
    if (rows)
        TS_TRY(ts_check_list("rows", a->n, count, rows, true));
    else if (count < 0 || count > a->n)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "count is %" PRId64 ", but the order is %" PRId64,
                       count, a->n);
    return ts_run_target(
        context, peers, &problem, w,
        &(struct ts_target){
            .count = count, .rows = rows, .column_count = a->n, .consume = consume, .user = user});
}

tristar_status tristar_matrix_count(tristar_context *context, const tristar_matrix *a, double low,
                                    double high, int64_t *first, int64_t *count)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(first);
    TS_REQUIRE(count);
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(ts_check_range(low, high));
    if (context)
        ts_statistics_clear(context->statistics);
    __attribute__((cleanup(ts_block_release))) struct ts_block spectrum = {0};
    struct ts_pairs found = {.range = (const double[]){low, high}};
    TS_TRY(ts_run_count(context, &problem, &spectrum, &found));
    *first = found.first;
    *count = found.count;
    return TRISTAR_OK;
}

tristar_status tristar_matrix_select(tristar_context *context, const tristar_matrix *a,
                                     tristar_selection *selection, double *w, tristar_layout layout,
                                     double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(selection);
    TS_OPEN_PROBLEM(problem, a);
    __attribute__((cleanup(ts_block_release))) struct ts_block spectrum = {0};
    const double range[] = {selection->low, selection->high};
    const bool by_value = selection->by == TRISTAR_BY_VALUE;
    struct ts_pairs s = {selection->first,       selection->count, w, {.data = q}, true,
                         by_value ? range : NULL};
    TS_TRY(ts_check_selection(selection));
    TS_TRY(by_value ? ts_run_count(context, &problem, &spectrum, &s)
                    : ts_check_indices(a->n, s.first, s.count));
    if (s.count > selection->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, but there is room for %" PRId64,
                       s.count, selection->count);
    if (s.count > 0)
        TS_REQUIRE(w);
    if (q)
        TS_TRY(check_q(&problem, (struct ts_shape){"q", layout, a->n, s.count}, q, ldq, &s.q));
    TS_TRY(by_value ? ts_run_range(context, &problem, &spectrum, &s)
                    : ts_run_pairs(context, &problem, &s));
    selection->first = s.first;
    selection->count = s.count;
    return TRISTAR_OK;
}

tristar_status tristar_matrix_factor(tristar_context *context, const tristar_matrix *a,
                                     tristar_factorization **factorization)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(factorization);
    *factorization = NULL;
    TS_OPEN_PROBLEM(problem, a);
    TS_TRY(ts_check_symmetric(&problem, "a factorization"));
    return ts_run_factor(context, &problem, factorization);
}
