/* Opens a caller's band, real or complex, in the simplest structure that holds it. */
#include "base/storage.h"
#include "structures/band.h"

#include <inttypes.h>

/* Also finds the outermost diagonal that is not zero, and whether all entries are real. */
static tristar_status check_entries(struct ts_band *band, const tristar_matrix *a)
{
    const bool periodic =
        a->structure == TRISTAR_PERIODIC_BAND || a->structure == TRISTAR_HERMITIAN_PERIODIC_BAND;
    const bool upper = ts_is_upper_band(a);
    int64_t width = 0;
    bool real = true;
    for (int64_t j = 0; j < band->n; j++)
        for (int64_t k = 0; k <= band->width && (periodic || j + k < band->n); k++) {
            const double *entry = band->diagonal + j * band->along + k * band->down;
            const double imaginary = ts_band_imaginary(band, j, k);
            if (!isfinite(*entry) || !isfinite(imaginary))
                return TS_FAIL(TRISTAR_ERROR_NOT_FINITE,
                               "ab[%td], in row %" PRId64 " and column %" PRId64 ", is %s",
                               (entry - a->ab) / ts_parts(band->imaginary),
                               upper ? j : (j + k) % band->n, upper ? j + k : j,
                               ts_fault_of(fabs(*entry) + fabs(imaginary)));
            width = (*entry != 0 || imaginary != 0) && k > width ? k : width;
            real = real && imaginary == 0;
        }
    band->width = width;
    band->imaginary = real ? 0 : band->imaginary;
    return TRISTAR_OK;
}

tristar_status ts_check_band(const tristar_matrix *a, struct ts_band *band)
{
    TS_TRY(ts_check_count("kd", a->kd));
    if (a->ldab <= a->kd)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ldab is %" PRId64 ", less than %" PRId64, a->ldab,
                       a->kd + 1);
    *band = (struct ts_band){0};
    if (a->n == 0)
        return TRISTAR_OK;
    if (!a->ab)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT, "ab is NULL");
    *band = ts_band_in(a);
    return check_entries(band, a);
}

void ts_hold_band(struct ts_problem *problem, const struct ts_band *band)
{
    problem->structure = band->imaginary ? &ts_band_structure_complex : &ts_band_structure;
    problem->t = (struct ts_tridiagonal){.n = band->n};
    problem->band = *band;
}

tristar_status ts_hold_diagonals(struct ts_problem *problem, const struct ts_band *band,
                                 double *own)
{
    const int64_t n = band->n;
    problem->t = (struct ts_tridiagonal){n, own, own + n};
    for (int64_t j = 0; j < n; j++) {
        own[j] = ts_band_entry(band, j, 0);
        own[n + j] = band->width > 0 && j + 1 < n ? ts_band_entry(band, j, 1) : 0;
    }
    if (!band->imaginary)
        return TRISTAR_OK;
    double *links = own + 2 * n;
    for (int64_t j = 0; j + 1 < n; j++) {
        links[2 * j] = own[n + j];
        links[2 * j + 1] = ts_band_imaginary(band, j, 1);
    }
    problem->links = links;
    return ts_find_moduli(n, links, own + n);
}

tristar_status ts_open_band(struct ts_problem *problem, const tristar_matrix *a)
{
    struct ts_band band;
    TS_TRY(ts_check_band(a, &band));
    if (a->n == 0)
        return TRISTAR_OK;
    if (band.width > 1) {
        ts_hold_band(problem, &band);
        return TRISTAR_OK;
    }
    if (!ts_block_acquire(&problem->storage, 2 * ts_parts(band.imaginary) * a->n, sizeof(double),
                          0))
        return TRISTAR_ERROR_MEMORY;
    return ts_hold_diagonals(problem, &band, problem->storage.start);
}
