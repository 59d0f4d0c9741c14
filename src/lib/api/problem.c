#include "api/problem.h"

#include "api/input.h"
#include "base/error.h"

#include <inttypes.h>
#include <math.h>

static double *own_diagonals(struct ts_problem *p)
{
    if (!ts_block_acquire(&p->storage, 2 * p->t.n, sizeof(double), 0))
        return NULL;
    p->t.d = p->storage.start;
    p->t.e = p->t.d + p->t.n;
    return p->storage.start;
}

static tristar_status open_ring(struct ts_problem *p, const tristar_matrix *a)
{
    TS_TRY(ts_check_finite("d", a->n, a->d));
    TS_TRY(ts_check_finite("e", a->n, a->e));
    if (a->n == 0 || a->e[a->n - 1] == 0)
        return TRISTAR_OK;
    if (a->n > 2) {
        p->structure = TS_RING;
        return TRISTAR_OK;
    }
    double *own = own_diagonals(p);
    if (!own)
        return TRISTAR_ERROR_MEMORY;
    memcpy(own, a->d, (size_t)a->n * sizeof *own);
    double *sum = a->n == 1 ? own : own + 2;
    *sum = a->n == 1 ? fma(2, a->e[0], a->d[0]) : a->e[0] + a->e[1];
    return isinf(*sum) ? TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                                 "the ring's links add up beyond the range of a double")
                       : TRISTAR_OK;
}

/* Also finds the outermost diagonal that is not zero. */
static tristar_status check_band(struct ts_band *band, const double *ab)
{
    int64_t width = 0;
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= ts_min(band->width, band->n - 1 - j); k++) {
            const double *entry = band->diagonal + j * band->along + k * band->down;
            if (!isfinite(*entry))
                return TS_FAIL(TRISTAR_ERROR_NOT_FINITE,
                               "ab[%td], in row %" PRId64 " and column %" PRId64 ", is %s",
                               entry - ab, band->diagonal == ab ? j + k : j,
                               band->diagonal == ab ? j : j + k, ts_fault_of(*entry));
            width = *entry != 0 && k > width ? k : width;
        }
    band->width = width;
    return TRISTAR_OK;
}

static tristar_status open_band(struct ts_problem *p, const tristar_matrix *a)
{
    TS_TRY(ts_check_count("kd", a->kd));
    if (a->ldab <= a->kd)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ldab is %" PRId64 ", less than %" PRId64, a->ldab,
                       a->kd + 1);
    if (a->n == 0)
        return TRISTAR_OK;
    if (!a->ab)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ab is NULL");
    const bool lower = a->structure == TRISTAR_LOWER_BAND;
    p->band = (struct ts_band){a->n, a->kd, lower ? a->ab : a->ab + a->kd, a->ldab,
                               lower ? 1 : a->ldab - 1};
    TS_TRY(check_band(&p->band, a->ab));
    if (p->band.width > 1) {
        p->structure = TS_BAND;
        return TRISTAR_OK;
    }
    double *own = own_diagonals(p);
    for (int64_t j = 0; own && j < a->n; j++) {
        own[j] = ts_band_entry(&p->band, j, 0);
        own[a->n + j] = p->band.width > 0 && j + 1 < a->n ? ts_band_entry(&p->band, j, 1) : 0;
    }
    return own ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}

tristar_status ts_problem_open(struct ts_problem *problem, const tristar_matrix *a)
{
    TS_REQUIRE(a);
    TS_TRY(ts_check_count("n", a->n));
    *problem = (struct ts_problem){.structure = TS_TRIDIAGONAL, .t = {a->n, a->d, a->e}};
    switch (a->structure) {
    case TRISTAR_TRIDIAGONAL:
        return ts_check_tridiagonal(a->n, a->d, a->e);
    case TRISTAR_PERIODIC:
        return open_ring(problem, a);
    case TRISTAR_LOWER_BAND:
    case TRISTAR_UPPER_BAND:
        return open_band(problem, a);
    default:
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "the structure is %d, not from 131 to 134",
                       (int)a->structure);
    }
}

void ts_problem_close(struct ts_problem *problem)
{
    ts_block_release(&problem->storage);
}
