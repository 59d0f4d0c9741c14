/* The jobs that are there for tiny entries: Gauss rules, the ends of vectors, and tiny matrices. */
#include "call/jobs.h"
#include "call/stages.h"
#include "refine/polish.h"
#include "refine/weights.h"

static double least_scale(const struct ts_scaled_matrix *m)
{
    double least = INFINITY;
    for (int64_t i = 0; i < m->n; i++)
        if (m->e[i] != 0 || (i > 0 && m->e[i - 1] != 0))
            least = ts_smaller(least, ldexp(m->scale[i], m->exponent[i]));
    return isinf(least) ? 0 : least;
}

/* The factor phase carries the first row of Q, so it need keep no records. */
tristar_status ts_run_gauss(tristar_context *context, const struct ts_tridiagonal *t, double mass,
                            double *nodes, double *weights)
{
    const int64_t n = t->n;
    TS_BEGIN_CALL(call, context);
    if (n == 0)
        return TRISTAR_OK;
    const struct ts_problem problem = ts_tridiagonal_problem(n, t->d, t->e);
    TS_DECLARE_SOLVE(solve);
    TS_TRY(ts_add_solve(&call, &solve, &problem, NULL, TS_KEEP_FIRST_ROW));
    const struct ts_factoring *f = &solve.factoring;
    struct ts_weights w = {*t, mass, least_scale(&f->matrix), f->factorization->values,
                           f->sorted.first};
    struct ts_loop_stage weigh;
    ts_add_loop(
        &call, &weigh,
        (struct ts_loop){TS_KIND_REFINE, ts_weigh, &w, n, ts_max(ts_batch_for(n), n / 1024), 0},
        ts_factor_seconds(&problem) / 2);
    TS_TRY(ts_call_run(&call));
    memcpy(nodes, w.nodes, (size_t)n * sizeof *nodes);
    memcpy(weights, w.row, (size_t)n * sizeof *weights);
    return TRISTAR_OK;
}

tristar_status ts_run_ends(tristar_context *context, const struct ts_tridiagonal *t, int64_t count,
                           const double *w, const struct ts_matrix *q)
{
    TS_BEGIN_CALL(call, context);
    if (count == 0)
        return TRISTAR_OK;
    struct ts_refinement refinement;
    call.settings.relative_ends = 1;
    ts_add_refinement(&call, &refinement, (struct ts_vectors){*t, count, w, *q, .ends = true});
    return ts_call_run(&call);
}

/* z <- z q, rounded once. */
static void multiply(const struct ts_matrix *z, int64_t n, const double *q)
{
    for (int64_t i = 0; i < n; i++) {
        double row[TS_QR_ORDER];
        for (int64_t k = 0; k < n; k++)
            row[k] = *ts_matrix_at(z, i, k);
        for (int64_t j = 0; j < n; j++) {
            long double sum = 0;
            for (int64_t k = 0; k < n; k++)
                sum += (long double)row[k] * q[k + j * n];
            *ts_matrix_at(z, i, j) = (double)sum;
        }
    }
}

tristar_status ts_run_tiny(const struct ts_tridiagonal *t, double *w, const struct ts_matrix *z,
                           bool accumulates)
{
    const int64_t n = t->n;
    double values[TS_QR_ORDER];
    double q[TS_QR_ORDER * TS_QR_ORDER];
    const struct ts_problem problem = ts_tridiagonal_problem(n, t->d, t->e);
    const struct ts_pairs all = {.count = n, .w = values, .q = {z->data ? q : NULL, n, false}};
    TS_TRY(ts_run_pairs(NULL, &problem, &all));
    ts_polish(t, values, all.q.data);
    memcpy(w, values, (size_t)n * sizeof *w);
    if (accumulates)
        multiply(z, n, q);
    for (int64_t j = 0; z->data && !accumulates && j < n; j++)
        for (int64_t i = 0; i < n; i++)
            *ts_matrix_at(z, i, j) = q[i + j * n];
    return TRISTAR_OK;
}
