/* Relative accuracy for the ends of eigenvectors that are at hand. */
#include "api/call.h"
#include "runtime/floats.h"

tristar_status tristar_refine_ends(tristar_context *context, int64_t n, const double *d,
                                   const double *e, int64_t count, const double *w,
                                   tristar_layout layout, double *q, int64_t ldq)
{
    TS_HOLD_FLOATS;
    struct ts_vectors vectors = {.t = {n, d, e}, .count = count, .values = w, .ends = true};
    const struct ts_shape shape = {"q", layout, n, count};
    TS_TRY(ts_check_tridiagonal(n, d, e));
    TS_TRY(ts_check_indices(n, 0, count));
    TS_TRY(ts_check_finite("w", count, w));
    TS_TRY(ts_check_matrix(&shape, q, ldq, &vectors.q));
    TS_TRY(ts_check_matrix_finite(&shape, &vectors.q));
    struct ts_call call;
    tristar_status status = ts_call_begin(&call, context);
    if (status == TRISTAR_OK && count > 0) {
        call.settings.relative_ends = 1;
        ts_call_refine(&call, &vectors);
        status = ts_call_run(&call);
    }
    ts_call_end(&call);
    return status;
}
