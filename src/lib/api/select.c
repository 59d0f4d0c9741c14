/* Some of the eigenpairs: by the direct method, or else from the factorization. */
#include "api/call.h"
#include "factor/scale.h"
#include "runtime/floats.h"
#include "select/bisection.h"

#include <inttypes.h>
#include <math.h>

struct wanted {
    tristar_context *context;
    struct ts_tridiagonal t;
    int64_t first, count;
    double *w;
    struct ts_matrix q;
};

/* The cost model, in seconds on one core. */

static double direct_seconds(const struct wanted *s)
{
    const double k = (double)s->count;
    const double values = (4e-8 + 7.5e-9 * k) * (double)s->t.n + 7e-7 * k;
    const double vectors = k * ((2.1e-8 + 4e-11 * k) * (double)s->t.n + 3e-10 * k * k);
    return values + (s->q.data ? vectors : 0);
}

static double expand_seconds(const struct wanted *s)
{
    return ts_factor_seconds(s->t.n) / 2 + ts_expand_seconds(s->t.n, s->t.n) / 2;
}

static double factor_seconds(const struct wanted *s)
{
    return ts_factor_seconds(s->t.n) +
           (s->q.data ? fmin(expand_seconds(s), ts_apply_seconds(s->t.n, s->count)) : 0);
}

static tristar_status run(struct ts_call *call, const struct wanted *s, const double *values)
{
    if (s->q.data)
        ts_call_refine(call, &(struct ts_vectors){s->t, s->count, values, s->q, true, false});
    return ts_call_run(call);
}

/* Leaves call->direct.succeeded false if the factorization must do it. */
static tristar_status try_directly(struct ts_call *call, const struct wanted *s)
{
    struct ts_direct direct = {
        .kernels = call->kernels, .first = s->first, .count = s->count, .q = s->q};
    tristar_status status = ts_direct_create(&direct, &s->t);
    if (status == TRISTAR_OK && direct.least_scale > 0) {
        /* Asked for by name, bisection also resolves values that lie far below every row. */
        if (call->settings.selection == TS_SELECTION_DIRECT && !s->q.data)
            direct.least_scale = TS_LEAST_SCALE;
        ts_call_direct(call, &direct, direct_seconds(s));
        status = run(call, s, direct.values);
    }
    if (status == TRISTAR_OK && call->direct.succeeded)
        memcpy(s->w, direct.values, (size_t)s->count * sizeof *s->w);
    ts_direct_free(&direct);
    call->direct.direct = NULL;
    return status;
}

static tristar_status by_factorization(struct ts_call *call, const struct wanted *s)
{
    const int64_t n = s->t.n;
    const bool expands = s->q.data && expand_seconds(s) < ts_apply_seconds(n, s->count);
    if (expands)
        TS_TRY(ts_call_expand(
            call, n,
            &(struct ts_expansion){
                .count = n, .column_count = s->count, .first_column = s->first, .matrix = s->q}));
    TS_TRY(ts_call_factor(call, n, s->t.d, s->t.e, s->q.data != NULL));
    if (s->q.data && !expands)
        ts_call_apply(
            call, &(struct ts_application){.count = s->count, .y = s->q, .first_unit = s->first});
    const double *values = call->factorization->values + s->first;
    TS_TRY(run(call, s, values));
    memcpy(s->w, values, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}

static tristar_status select_pairs(struct ts_call *call, const struct wanted *s)
{
    TS_TRY(ts_call_begin(call, s->context));
    if (s->count == 0)
        return TRISTAR_OK;
    const int64_t choice = call->settings.selection;
    if (choice == TS_SELECTION_DIRECT ||
        (choice == TS_SELECTION_AUTO && direct_seconds(s) < factor_seconds(s)))
        TS_TRY(try_directly(call, s));
    const bool directly = call->direct.succeeded;
    if (!directly) {
        /* Time and progress go on from the attempt. */
        const double start = call->trace.start;
        const double progress = call->graph.progress;
        TS_TRY(ts_call_begin(call, s->context));
        call->trace.start = start;
        call->progress = progress;
        TS_TRY(by_factorization(call, s));
    }
    if (s->context)
        s->context->statistics[TS_STAT_selected_directly] = directly;
    return TRISTAR_OK;
}

static tristar_status count_between(const struct ts_tridiagonal *t, double low, double high,
                                    int64_t *first, int64_t *count)
{
    TS_TRY(ts_check_range(low, high));
    int64_t counts[2];
    ts_count_up_to_both(t, (const double[]){low, high}, counts);
    *first = counts[0];
    *count = counts[1] - counts[0];
    return TRISTAR_OK;
}

tristar_status tristar_count(tristar_context *context, int64_t n, const double *d, const double *e,
                             double low, double high, int64_t *first, int64_t *count)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(first);
    TS_REQUIRE(count);
    TS_TRY(ts_check_tridiagonal(n, d, e));
    if (context)
        ts_statistics_clear(context->statistics);
    return count_between(&(struct ts_tridiagonal){n, d, e}, low, high, first, count);
}

static tristar_status locate(struct wanted *s, const tristar_selection *selection)
{
    if (selection->by == TRISTAR_BY_INDEX)
        return ts_check_indices(s->t.n, s->first, s->count);
    if (selection->by != TRISTAR_BY_VALUE)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "selection->by is %d, neither by index (121) nor by value (122)",
                       (int)selection->by);
    TS_TRY(count_between(&s->t, selection->low, selection->high, &s->first, &s->count));
    if (s->count > selection->count)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "%" PRId64 " eigenvalues lie in the range, but there is room for %" PRId64,
                       s->count, selection->count);
    return TRISTAR_OK;
}

tristar_status tristar_select(tristar_context *context, int64_t n, const double *d, const double *e,
                              tristar_selection *selection, double *w, tristar_layout layout,
                              double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_REQUIRE(selection);
    TS_TRY(ts_check_tridiagonal(n, d, e));
    struct wanted s = {context, {n, d, e}, selection->first, selection->count, w, {0}};
    TS_TRY(locate(&s, selection));
    if (s.count > 0)
        TS_REQUIRE(w);
    if (q)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, n, s.count}, q, ldq, &s.q));
    struct ts_call call;
    const tristar_status status = select_pairs(&call, &s);
    ts_call_end(&call);
    TS_TRY(status);
    selection->first = s.first;
    selection->count = s.count;
    /* A value that was counted must not round out of the range. */
    for (int64_t j = 0; selection->by == TRISTAR_BY_VALUE && j < s.count; j++)
        w[j] = w[j] > selection->low ? ts_smaller(w[j], selection->high)
                                     : nextafter(selection->low, INFINITY);
    return TRISTAR_OK;
}
