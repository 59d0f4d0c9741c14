#include "solve/svd.h"

#include "base/util.h"
#include "cli/memory.h"
#include "solve/forecast.h"

#include <stdlib.h>

enum { TILE = 32 };

static void transpose_in_place(int64_t n, double *q)
{
    for (int64_t top = 0; top < n; top += TILE)
        for (int64_t left = top; left < n; left += TILE)
            for (int64_t i = top; i < ts_min(top + TILE, n); i++)
                for (int64_t j = ts_max(left, i + 1); j < ts_min(left + TILE, n); j++) {
                    const double entry = q[i * n + j];
                    q[i * n + j] = q[j * n + i];
                    q[j * n + i] = entry;
                }
}

/* Only a square needs no copy. */
static bool change_layout(struct run *run, struct side *side)
{
    const struct vectors old = run_vectors(run, side);
    const int64_t lines = old.row_major ? old.n : old.count;
    side->row_major = !side->row_major;
    if (old.n == old.count) {
        transpose_in_place(old.n, side->q);
        return true;
    }
    double *copy = allocate_doubles(old.n * old.count, run->fault);
    if (!copy)
        return false;
    for (int64_t top = 0; top < lines; top += TILE)
        for (int64_t j = 0; j < old.ldq; j++)
            for (int64_t i = top; i < ts_min(top + TILE, lines); i++)
                copy[j * lines + i] = old.q[i * old.ldq + j];
    free(side->q);
    side->q = copy;
    return true;
}

static tristar_status decompose(const struct run *run)
{
    const struct matrix *m = &run->matrix;
    const struct vectors u = run_vectors(run, &run->vectors);
    const struct vectors v = run_vectors(run, &run->other);
    const tristar_layout layout = side_layout(&run->vectors);
    tristar_selection chosen = {.by = TRISTAR_BY_INDEX, .first = run->first, .count = run->count};
    if (run->args->selection.kind == SELECT_ALL)
        return tristar_svd(run->context, matrix_triangle(m), m->n, m->d, m->e, run->w, layout,
                           run->vectors.q, u.ldq, run->other.q, v.ldq);
    return tristar_svd_select(run->context, matrix_triangle(m), m->n, m->d, m->e, &chosen,
                              run->w + run->first, layout, run->vectors.q, u.ldq, run->other.q,
                              v.ldq);
}

/* The library gives U and V^T in one layout, so U and V in opposite ones. */
bool svd_compute(struct run *run)
{
    const struct arguments *args = run->args;
    struct side *const sides[] = {&run->vectors, &run->other};
    const bool right_by_rows = run_writes_rows(run, args->other);
    if (args->selection.kind == SELECT_RANGE && !run_settle_range(run))
        return false;
    for (int k = 0; k < 2; k++)
        if (forecast_has_side(args, k) &&
            !(sides[k]->q =
                  allocate_doubles(run_vectors(run, sides[k]).n * run->count, run->fault)))
            return false;
    run->vectors.row_major = args->vectors ? run_writes_rows(run, args->vectors) : !right_by_rows;
    run->other.row_major = !run->vectors.row_major;
    if (!run_record(run, decompose(run)))
        return false;
    if (args->selection.kind == SELECT_RANGE)
        run_round_into_range(run);
    return !args->other || run->other.row_major == right_by_rows || change_layout(run, &run->other);
}
