/* Gauss rules. The factor phase carries the first row of Q, so it need keep no records. */
#include "api/call.h"
#include "refine/weights.h"
#include "runtime/floats.h"

#include <math.h>

static double least_scale(const struct ts_scaled_matrix *m)
{
    double least = INFINITY;
    for (int64_t i = 0; i < m->n; i++)
        if (m->e[i] != 0 || (i > 0 && m->e[i - 1] != 0))
            least = ts_smaller(least, ldexp(m->scale[i], m->exponent[i]));
    return isinf(least) ? 0 : least;
}

static tristar_status run(struct ts_call *call, tristar_context *context, struct ts_weights *w,
                          double *nodes, double *weights)
{
    const int64_t n = w->t.n;
    TS_TRY(ts_call_begin(call, context));
    if (n == 0)
        return TRISTAR_OK;
    TS_TRY(ts_call_factor(call, &(struct ts_problem){&ts_tridiagonal_structure, .t = w->t}, NULL,
                          false));
    call->factoring.values_only = false;
    w->nodes = call->factorization->values;
    w->least_scale = least_scale(&call->factoring.matrix);
    w->row = call->factoring.sorted.first;
    call->loop =
        (struct ts_loop){TS_KIND_REFINE, ts_weigh, w, n, ts_max(ts_batch_for(n), n / 1024), 0};
    call->seconds[TS_PART_LOOP] = call->seconds[TS_PART_SOLVE] / 2;
    TS_TRY(ts_call_run(call));
    memcpy(nodes, w->nodes, (size_t)n * sizeof *nodes);
    memcpy(weights, w->row, (size_t)n * sizeof *weights);
    return TRISTAR_OK;
}

tristar_status tristar_gauss(tristar_context *context, int64_t n, const double *d, const double *e,
                             double mass, double *nodes, double *weights)
{
    TS_HOLD_FLOATS;
    TS_TRY(ts_check_tridiagonal(n, d, e));
    if (!(mass > 0 && isfinite(mass)))
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "mass is %g, not a positive number", mass);
    if (n > 0) {
        TS_REQUIRE(nodes);
        TS_REQUIRE(weights);
    }
    struct ts_call call;
    const tristar_status status =
        run(&call, context, &(struct ts_weights){.t = {n, d, e}, .mass = mass}, nodes, weights);
    ts_call_end(&call);
    return status;
}
