#include "api/run.h"

#include "base/error.h"

#include <math.h>

static tristar_status solve(struct ts_call *call, const struct ts_problem *p, double *w,
                            const struct ts_expansion *expansion)
{
    const int64_t n = p->t.n;
    TS_TRY(ts_call_factor(call, p, expansion->count > 0 ? expansion : NULL, false));
    if (p->structure->sturm && expansion->count == n && call->expansion.column_count == n &&
        !expansion->update && !expansion->consume)
        ts_call_refine(call, &(struct ts_vectors){p->t, n, call->factorization->values,
                                                  expansion->matrix, false, true});
    TS_TRY(ts_call_run(call));
    memcpy(w, call->factorization->values, (size_t)n * sizeof *w);
    return TRISTAR_OK;
}

tristar_status ts_run_solve(tristar_context *context, const tristar_peers *peers,
                            const struct ts_problem *problem, double *w,
                            const struct ts_expansion *expansion)
{
    struct ts_call call;
    tristar_status status = ts_call_begin(&call, context);
    call.solve.peers = peers;
    if (status == TRISTAR_OK && problem->t.n > 0)
        status = solve(&call, problem, w, expansion);
    ts_call_end(&call);
    return status;
}

/* The cost model, in seconds on one core. */
static double direct_seconds(int64_t n, const struct ts_wanted *s)
{
    const double k = (double)s->count;
    const double values = (4e-8 + 7.5e-9 * k) * (double)n + 7e-7 * k;
    const double vectors = k * ((2.1e-8 + 4e-11 * k) * (double)n + 3e-10 * k * k);
    return values + (s->q.data ? vectors : 0);
}

/* Only a tridiagonal matrix has most of its rows filled. */
static double expand_seconds(const struct ts_problem *p)
{
    const int64_t n = p->t.n;
    return ts_factor_seconds(n) / 2 + ts_expand_seconds(n, n) / (p->structure->recurrence ? 2 : 1);
}

double ts_wanted_seconds(const struct ts_problem *problem, const struct ts_wanted *wanted)
{
    const double vectors =
        fmin(expand_seconds(problem), ts_apply_seconds(problem->t.n, wanted->count));
    return ts_problem_seconds(problem) + (wanted->q.data ? ts_problem_chain(problem) * vectors : 0);
}

static tristar_status run_with_signs(struct ts_call *call, const struct ts_problem *p,
                                     const struct ts_wanted *s, const double *values)
{
    if (s->q.data)
        ts_call_refine(
            call, &(struct ts_vectors){p->t, s->count, values, s->q, true, p->structure->sturm});
    return ts_call_run(call);
}

/* Leaves call->direct.succeeded false if the factorization must do it. */
static tristar_status try_directly(struct ts_call *call, const struct ts_problem *p,
                                   const struct ts_wanted *s)
{
    struct ts_direct direct = {.kernels = call->kernels,
                               .first = s->first,
                               .count = s->count,
                               .q = s->q,
                               .below_rows =
                                   call->settings.selection == TS_SELECTION_DIRECT && !s->q.data};
    tristar_status status = ts_direct_create(&direct, &p->t);
    if (status == TRISTAR_OK && direct.least_scale > 0) {
        ts_call_direct(call, &direct, direct_seconds(p->t.n, s));
        status = run_with_signs(call, p, s, direct.values);
    }
    if (status == TRISTAR_OK && call->direct.succeeded)
        memcpy(s->w, direct.values, (size_t)s->count * sizeof *s->w);
    ts_direct_free(&direct);
    call->direct.direct = NULL;
    return status;
}

static tristar_status by_factorization(struct ts_call *call, const struct ts_problem *p,
                                       const struct ts_wanted *s)
{
    const int64_t n = p->t.n;
    const bool expands = s->q.data && expand_seconds(p) < ts_apply_seconds(n, s->count);
    const struct ts_expansion columns = {
        .count = n, .column_count = s->count, .first_column = s->first, .matrix = s->q};
    TS_TRY(ts_call_factor(call, p, expands ? &columns : NULL, s->q.data != NULL));
    if (s->q.data && !expands)
        ts_call_apply(
            call, &(struct ts_application){.count = s->count, .y = s->q, .first_unit = s->first});
    const double *values = call->factorization->values + s->first;
    TS_TRY(run_with_signs(call, p, s, values));
    memcpy(s->w, values, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}

static tristar_status select_pairs(struct ts_call *call, const struct ts_problem *p,
                                   const struct ts_wanted *s)
{
    const int64_t choice = p->structure->sturm ? call->settings.selection : TS_SELECTION_FACTOR;
    if (choice == TS_SELECTION_DIRECT ||
        (choice == TS_SELECTION_AUTO && direct_seconds(p->t.n, s) < ts_wanted_seconds(p, s)))
        TS_TRY(try_directly(call, p, s));
    const bool directly = call->direct.succeeded;
    if (!directly) {
        ts_call_resume(call);
        TS_TRY(by_factorization(call, p, s));
    }
    if (call->context)
        call->context->statistics[TS_STAT_selected_directly] = directly;
    return TRISTAR_OK;
}

tristar_status ts_run_select(tristar_context *context, const struct ts_problem *problem,
                             const struct ts_wanted *wanted)
{
    struct ts_call call;
    tristar_status status = ts_call_begin(&call, context);
    if (status == TRISTAR_OK && wanted->count > 0)
        status = select_pairs(&call, problem, wanted);
    ts_call_end(&call);
    return status;
}
