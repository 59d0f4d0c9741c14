/* A band with corners is opened as a ring, or folded into a plain band of twice the width. */
#include "structures/corners.h"

#include "base/fold.h"
#include "structures/band.h"

tristar_status ts_check_periodic_band(const tristar_matrix *a, struct ts_diagonals *m)
{
    *m = (struct ts_diagonals){0};
    TS_TRY(ts_check_band(a, &m->band));
    for (int64_t k = 1; k <= m->band.width; k++)
        for (int64_t j = ts_max(a->n - k, 0); j < a->n; j++)
            m->corners |= ts_band_magnitude(&m->band, j, k) > 0;
    return TRISTAR_OK;
}

/* Entry (j + k, j) and its mirror image, of which a lower band holds one, or on its diagonal both.
 */
static void add_entry(const struct ts_diagonals *m, int64_t j, int64_t k, int64_t ldab, double *ab)
{
    const int64_t n = m->band.n;
    const int64_t parts = ts_parts(ts_off_diagonals(m)->imaginary);
    const int64_t row = ts_folded_row(n, (j + k) % n);
    const int64_t column = ts_folded_row(n, j);
    double *to = ab + parts * (llabs(row - column) + ts_min(row, column) * ldab);
    to[0] += (k > 0 && row == column ? 2 : 1) * ts_diagonals_entry(m, j, k, 0);
    if (parts > 1 && row != column)
        to[1] += (row > column ? 1 : -1) * ts_diagonals_entry(m, j, k, 1);
}

tristar_status ts_fold(const struct ts_diagonals *m, struct ts_block *storage,
                       tristar_matrix *folded)
{
    const int64_t n = m->band.n;
    const bool is_complex = ts_off_diagonals(m)->imaginary;
    const int64_t ldab = ts_min(2 * m->band.width + 1, n);
    const int64_t column = ts_parts(is_complex) * ldab;
    if (!ts_block_acquire(storage, n, (size_t)column * sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *ab = memset(storage->start, 0, (size_t)(n * column) * sizeof *ab);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= m->band.width; k++)
            add_entry(m, j, k, ldab, ab);
    for (int64_t i = 0; i < n * column; i++)
        if (!isfinite(ab[i]))
            return TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                           "the band's entries add up beyond the range of a double");
    *folded = (tristar_matrix){is_complex ? TRISTAR_HERMITIAN_LOWER_BAND : TRISTAR_LOWER_BAND, n,
                               .kd = ldab - 1, .ab = ab, .ldab = ldab};
    return TRISTAR_OK;
}

static tristar_status open_as_ring(struct ts_problem *problem, const struct ts_diagonals *m)
{
    const int64_t n = m->band.n;
    const int64_t parts = ts_parts(problem->is_complex);
    if (!ts_block_acquire(&problem->copy, (1 + parts) * n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *d = problem->copy.start;
    double *e = d + n;
    for (int64_t j = 0; j < n; j++) {
        d[j] = ts_diagonals_entry(m, j, 0, 0);
        for (int64_t part = 0; part < parts; part++)
            e[parts * j + part] = ts_diagonals_entry(m, j, 1, part);
    }
    problem->t = (struct ts_tridiagonal){n, d, e};
    const tristar_matrix ring = {parts > 1 ? TRISTAR_HERMITIAN_PERIODIC : TRISTAR_PERIODIC, n,
                                 .d = d, .e = e};
    return (parts > 1 ? ts_open_hermitian_ring : ts_open_ring)(problem, &ring);
}

tristar_status ts_open_periodic_band(struct ts_problem *problem, const tristar_matrix *a)
{
    struct ts_diagonals m;
    TS_TRY(ts_check_periodic_band(a, &m));
    if (m.corners && m.band.width == 1)
        return open_as_ring(problem, &m);
    tristar_matrix plain = {problem->is_complex ? TRISTAR_HERMITIAN_LOWER_BAND : TRISTAR_LOWER_BAND,
                            a->n, .kd = a->kd, .ab = a->ab, .ldab = a->ldab};
    problem->folded = m.corners;
    if (m.corners)
        TS_TRY(ts_fold(&m, &problem->copy, &plain));
    return ts_open_band(problem, &plain);
}
