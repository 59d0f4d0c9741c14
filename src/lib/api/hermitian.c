/* Hermitian tridiagonal matrices, which a diagonal matrix of phases makes real. */
#include "api/call.h"
#include "base/error.h"
#include "runtime/floats.h"

#include <inttypes.h>
#include <math.h>

static tristar_status check_links(int64_t n, const double *e)
{
    TS_TRY(ts_check_count("n", n));
    if (n > 1)
        TS_REQUIRE(e);
    for (int64_t i = 0; i + 1 < n; i++) {
        const double *link = e + 2 * i;
        if (!isfinite(link[0]) || !isfinite(link[1]))
            return TS_FAIL(TRISTAR_ERROR_NOT_FINITE, "e[%" PRId64 "] is %s", i,
                           ts_fault_of(fabs(link[0]) + fabs(link[1])));
        if (isinf(hypot(link[0], link[1])))
            return TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                           "the modulus of e[%" PRId64 "] is beyond the range of a double", i);
    }
    return TRISTAR_OK;
}

/* Each phase is the one before, turned by a link and brought back to the unit circle. Only the
 * ratio of neighbours matters, so errors do not add up along the chain. */
static void find_phases(int64_t n, const double *e, double *phases)
{
    double x = 1;
    double y = 0;
    for (int64_t i = 0; i < n; i++) {
        phases[2 * i] = x;
        phases[2 * i + 1] = y;
        if (i + 1 == n)
            break;
        const double *link = e + 2 * i;
        const double larger = fmax(fabs(link[0]), fabs(link[1]));
        const double a = larger > 0 ? link[0] / larger : 1;
        const double b = larger > 0 ? link[1] / larger : 0;
        const double turned[] = {x * a - y * b, x * b + y * a};
        const double length = sqrt(turned[0] * turned[0] + turned[1] * turned[1]);
        x = turned[0] / length;
        y = turned[1] / length;
    }
}

static void find_moduli(int64_t n, const double *e, double *moduli)
{
    for (int64_t i = 0; i + 1 < n; i++)
        moduli[i] = hypot(e[2 * i], e[2 * i + 1]);
}

tristar_status tristar_hermitian_phases(int64_t n, const double *e, double *moduli, double *phases)
{
    TS_HOLD_FLOATS;
    TS_TRY(check_links(n, e));
    if (n > 1)
        TS_REQUIRE(moduli);
    if (phases)
        find_phases(n, e, phases);
    find_moduli(n, e, moduli);
    return TRISTAR_OK;
}

/* The real Q lies in the first half of each line of the complex one. */
struct turning {
    int64_t n;
    const double *phases;
    struct ts_matrix q;
};

static tristar_status turn_lines(void *state, struct ts_range lines)
{
    const struct turning *t = state;
    const int64_t step = t->q.row_major ? 0 : 2;
    for (int64_t k = lines.first; k < lines.end; k++) {
        double *line = t->q.data + k * t->q.ld;
        const double *phases = t->phases + (t->q.row_major ? 2 * k : 0);
        for (int64_t i = t->n - 1; i >= 0; i--) {
            const double entry = line[i];
            const double turned[] = {entry * phases[i * step], entry * phases[i * step + 1]};
            memcpy(line + 2 * i, turned, sizeof turned);
        }
    }
    return TRISTAR_OK;
}

static tristar_status run(struct ts_call *call, const struct ts_tridiagonal *t,
                          struct turning *turning, double *w)
{
    const struct ts_expansion all = {.count = t->n, .matrix = turning->q};
    TS_TRY(ts_call_factor(call, &(struct ts_problem){&ts_tridiagonal_structure, .t = *t},
                          all.matrix.data ? &all : NULL, false));
    if (all.matrix.data) {
        call->loop =
            (struct ts_loop){TS_KIND_REFINE, turn_lines, turning, t->n, 16 * ts_batch_for(t->n), 0};
        call->seconds[TS_PART_LOOP] = 1e-9 * (double)t->n * (double)t->n;
    }
    TS_TRY(ts_call_run(call));
    memcpy(w, call->factorization->values, (size_t)t->n * sizeof *w);
    return TRISTAR_OK;
}

tristar_status tristar_hermitian_solve(tristar_context *context, int64_t n, const double *d,
                                       const double *e, double *w, tristar_layout layout, double *q,
                                       int64_t ldq)
{
    TS_HOLD_FLOATS;
    TS_TRY(check_links(n, e));
    TS_TRY(ts_check_finite("d", n, d));
    if (n > 0)
        TS_REQUIRE(w);
    struct turning turning = {.n = n};
    if (q)
        TS_TRY(ts_check_matrix(&(struct ts_shape){"q", layout, n, n}, q, ldq, &turning.q));
    turning.q.ld *= 2;
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    if (!ts_block_acquire(&storage, 3 * n + 1, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *moduli = storage.start;
    find_moduli(n, e, moduli);
    if (q)
        find_phases(n, e, moduli + n);
    turning.phases = moduli + n;
    struct ts_call call;
    tristar_status status = ts_call_begin(&call, context);
    if (status == TRISTAR_OK && n > 0)
        status = run(&call, &(struct ts_tridiagonal){n, d, moduli}, &turning, w);
    ts_call_end(&call);
    return status;
}
