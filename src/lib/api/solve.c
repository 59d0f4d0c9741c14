/* The calls that go from a tridiagonal matrix straight to results. */
#include "api/call.h"
#include "runtime/floats.h"

#include <inttypes.h>
#include <string.h>

struct problem {
    tristar_context *context;
    int64_t n;
    const double *d, *e;
    double *w;
    const tristar_peers *peers;
};

static tristar_status check(const struct problem *p)
{
    TS_TRY(ts_check_tridiagonal(p->n, p->d, p->e));
    return p->w || p->n == 0 ? TRISTAR_OK : TS_FAIL(TRISTAR_ERROR_ARGUMENT, "w is NULL");
}

static tristar_status run(struct ts_call *call, const struct problem *p,
                          const struct ts_expansion *expansion)
{
    TS_TRY(ts_call_begin(call, p->context));
    call->solve.peers = p->peers;
    if (p->n == 0)
        return TRISTAR_OK;
    if (expansion->count > 0)
        TS_TRY(ts_call_expand(call, p->n, expansion));
    TS_TRY(ts_call_factor(call, p->n, p->d, p->e, expansion->count > 0));
    if (expansion->count == p->n && call->expansion.column_count == p->n && !expansion->update &&
        !expansion->consume)
        ts_call_refine(call, &(struct ts_vectors){{p->n, p->d, p->e},
                                                  p->n,
                                                  call->factorization->values,
                                                  expansion->matrix,
                                                  false,
                                                  false});
    TS_TRY(ts_call_run(call));
    memcpy(p->w, call->factorization->values, (size_t)p->n * sizeof *p->w);
    return TRISTAR_OK;
}

static tristar_status solve(const struct problem *p, const struct ts_expansion *expansion)
{
    struct ts_call call;
    const tristar_status status = run(&call, p, expansion);
    ts_call_end(&call);
    return status;
}

tristar_status tristar_eigenvalues(tristar_context *context, int64_t n, const double *d,
                                   const double *e, double *w)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, NULL};
    TS_TRY(check(&p));
    return solve(&p, &(struct ts_expansion){0});
}

tristar_status tristar_solve(tristar_context *context, int64_t n, const double *d, const double *e,
                             double *w, tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, NULL};
    struct ts_expansion expansion = {.count = n};
    TS_TRY(check(&p));
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, n, n}, q, ldq, &expansion.matrix));
    return solve(&p, &expansion);
}

tristar_status tristar_solve_rows(tristar_context *context, int64_t n, const double *d,
                                  const double *e, double *w, int64_t count, const int64_t *rows,
                                  tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, NULL};
    struct ts_expansion expansion = {.count = count, .rows = rows};
    TS_TRY(check(&p));
    TS_TRY(ts_check_list("rows", n, count, rows, true));
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, count, n}, q, ldq, &expansion.matrix));
    return solve(&p, &expansion);
}

tristar_status tristar_solve_part(tristar_context *context, const tristar_peers *peers, int64_t n,
                                  const double *d, const double *e, double *w,
                                  const tristar_part *part, tristar_layout layout, double *q,
                                  int64_t ldq)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, peers};
    TS_TRY(check(&p));
    TS_REQUIRE(part);
    if (part->row_count < 1 || part->column_count < 1)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the part has no rows or no columns");
    if (peers && (!peers->gather || peers->rank < 0 || peers->rank >= peers->size))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the peers lack a gather, or rank %d of %d",
                       peers->rank, peers->size);
    TS_TRY(ts_check_list("rows", n, part->row_count, part->rows, true));
    TS_TRY(ts_check_list("columns", n, part->column_count, part->columns, true));
    struct ts_expansion expansion = {.count = part->row_count,
                                     .rows = part->rows,
                                     .column_count = part->column_count,
                                     .columns = part->columns};
    TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, part->row_count, part->column_count}, q,
                           ldq, &expansion.matrix));
    return solve(&p, &expansion);
}

tristar_status tristar_update(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, tristar_layout layout, int64_t m, double *z, int64_t ldz)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, NULL};
    const struct ts_shape shape = {"z", layout, m, n};
    struct ts_expansion expansion;
    TS_TRY(check(&p));
    TS_TRY(ts_check_update(&shape, z, ldz, &expansion));
    return solve(&p, &expansion);
}

tristar_status tristar_stream(tristar_context *context, int64_t n, const double *d, const double *e,
                              double *w, int64_t count, const int64_t *rows,
                              tristar_panel_fn consume, void *user)
{
    TS_HOLD_FLOATS;
    const struct problem p = {context, n, d, e, w, NULL};
    TS_TRY(check(&p));
    TS_REQUIRE(consume);
    if (rows)
        TS_TRY(ts_check_list("rows", n, count, rows, true));
    else if (count < 0 || count > n)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "count is %" PRId64 ", but the order is %" PRId64,
                       count, n);
    return solve(
        &p, &(struct ts_expansion){.count = count, .rows = rows, .consume = consume, .user = user});
}
