/* Many problems of one order, as calls on their parts of the arrays. */
#include "call/jobs.h"
#include "runtime/floats.h"

#include <inttypes.h>

struct batch {
    int64_t n, count;
    const double *d, *e;
    const tristar_selection *selection;
    double *w, *q;
    tristar_layout layout;
};

static tristar_status solve_one(const void *state, tristar_context *context, int64_t k)
{
    const struct batch *b = state;
    const double *d = b->d + k * b->n;
    const double *e = b->n > 1 ? b->e + k * (b->n - 1) : NULL;
    double *w = b->count > 0 ? b->w + k * b->count : NULL;
    double *q = b->q ? b->q + k * b->n * b->count : NULL;
    const int64_t ldq = b->layout == TRISTAR_ROW_MAJOR ? ts_max(b->count, 1) : b->n;
    if (!b->selection)
        return q ? tristar_solve(context, b->n, d, e, w, b->layout, q, ldq)
                 : tristar_eigenvalues(context, b->n, d, e, w);
    tristar_selection found = *b->selection;
    TS_TRY(tristar_select(context, b->n, d, e, &found, w, b->layout, q, ldq));
    if (found.count != b->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, not %" PRId64, found.count,
                       b->count);
    return TRISTAR_OK;
}

tristar_status tristar_solve_batch(tristar_context *context, int64_t problems, int64_t n,
                                   const double *d, const double *e,
                                   const tristar_selection *selection, double *w,
                                   tristar_layout layout, double *q)
{
    TS_HOLD_FLOATS;
    const int64_t count = selection ? selection->count : n;
    TS_TRY(ts_check_count("problems", problems));
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_check_indices(n, 0, count));
    if (problems > 0 && n > 0)
        TS_REQUIRE(d);
    if (problems > 0 && n > 1)
        TS_REQUIRE(e);
    if (problems > 0 && count > 0)
        TS_REQUIRE(w);
    const struct batch arrays = {n, count, d, e, selection, w, q, layout};
    return ts_run_batch(context,
                        &(struct ts_batch){problems, q ? count : 0, ts_tridiagonal_problem(n, d, e),
                                           solve_one, &arrays});
}
