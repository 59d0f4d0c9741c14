#include "solve/svd.h"

#include "base/util.h"
#include "cli/memory.h"
#include "solve/forecast.h"

static void transpose(int64_t n, struct side *side)
{
    enum { TILE = 32 };
    double *q = side->q;
    for (int64_t top = 0; top < n; top += TILE)
        for (int64_t left = top; left < n; left += TILE)
            for (int64_t i = top; i < ts_min(top + TILE, n); i++)
                for (int64_t j = ts_max(left, i + 1); j < ts_min(left + TILE, n); j++) {
                    const double entry = q[i * n + j];
                    q[i * n + j] = q[j * n + i];
                    q[j * n + i] = entry;
                }
    side->row_major = !side->row_major;
}

/* The library gives U and V^T in one layout, so U and V in opposite ones. */
bool svd_compute(struct run *run)
{
    const struct arguments *args = run->args;
    const struct matrix *m = &run->matrix;
    struct side *const sides[] = {&run->vectors, &run->other};
    const bool right_by_rows = run_writes_rows(run, args->other);
    for (int k = 0; k < 2; k++)
        if (forecast_has_side(args, k) &&
            !(sides[k]->q = allocate_doubles(m->n * m->n, run->fault)))
            return false;
    run->vectors.row_major = args->vectors ? run_writes_rows(run, args->vectors) : !right_by_rows;
    run->other.row_major = !run->vectors.row_major;
    if (!run_record(run, tristar_svd(run->context, m->lower ? TRISTAR_LOWER : TRISTAR_UPPER, m->n,
                                     m->d, m->e, run->w, side_layout(&run->vectors), run->vectors.q,
                                     m->n, run->other.q, m->n)))
        return false;
    if (args->other && run->other.row_major != right_by_rows)
        transpose(m->n, &run->other);
    return true;
}
