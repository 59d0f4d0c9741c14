/* Making and using a factorization. */
#include "call/jobs.h"
#include "call/stages.h"

tristar_status ts_run_factor(tristar_context *context, const struct ts_problem *problem,
                             tristar_factorization **factorization)
{
    TS_BEGIN_CALL(call, context);
    if (problem->t.n == 0) {
        TS_TRY(ts_factorization_extend(factorization, 0, NULL, 0));
        (*factorization)->is_complex = problem->is_complex;
        return TRISTAR_OK;
    }
    TS_DECLARE_SOLVE(solve);
    TS_TRY(ts_add_solve(&call, &solve, problem, NULL, TS_KEEP_RECORDS));
    TS_TRY(ts_call_run(&call));
    *factorization = solve.factoring.factorization;
    (*factorization)->folded |= problem->folded; /* an update has it from its base */
    solve.factoring.factorization = NULL;
    return TRISTAR_OK;
}

tristar_status ts_run_apply(tristar_context *context, const tristar_factorization *f,
                            const struct ts_application *application)
{
    TS_BEGIN_CALL(call, context);
    if (f->n == 0 || application->count == 0)
        return TRISTAR_OK;
    struct ts_apply_graph apply;
    ts_add_apply(&call, &apply, f, *application);
    return ts_call_run(&call);
}

tristar_status ts_run_expansion(tristar_context *context, const tristar_factorization *f,
                                const struct ts_target *target)
{
    TS_BEGIN_CALL(call, context);
    if (f->n == 0 || target->count == 0)
        return TRISTAR_OK;
    TS_DECLARE_SOLVE(solve);
    TS_TRY(ts_add_expansion(&call, &solve, f, target));
    return ts_call_run(&call);
}
