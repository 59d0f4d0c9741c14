/* The jobs that exist only for a matrix of two diagonals. */
#include "call/jobs.h"
#include "runtime/floats.h"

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
    return ts_run_gauss(context, &(struct ts_tridiagonal){n, d, e}, mass, nodes, weights);
}

tristar_status tristar_refine_ends(tristar_context *context, int64_t n, const double *d,
                                   const double *e, int64_t count, const double *w,
                                   tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    struct ts_matrix vectors;
    const struct ts_shape shape = {"q", layout, n, count};
    TS_TRY(ts_check_tridiagonal(n, d, e));
    TS_TRY(ts_check_indices(n, 0, count));
    TS_TRY(ts_check_finite("w", count, w));
    TS_TRY(ts_check_matrix(&shape, q, ldq, &vectors));
    TS_TRY(ts_check_matrix_finite(&shape, &vectors));
    return ts_run_ends(context, &(struct ts_tridiagonal){n, d, e}, count, w, &vectors);
}

tristar_status tristar_hermitian_phases(int64_t n, const double *e, double *moduli, double *phases)
{
    TS_HOLD_FLOATS;
    TS_TRY(ts_check_count("n", n));
    TS_TRY(ts_find_moduli(n, e, NULL));
    if (n > 1)
        TS_REQUIRE(moduli);
    if (phases)
        ts_find_phases(n, e, phases);
    return ts_find_moduli(n, e, moduli);
}
