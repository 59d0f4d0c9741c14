#include "call/reduce.h"

#include "call/bulges.h"
#include "factor/scale.h"
#include "refine/vectors.h"

#include <inttypes.h>

/* Room for LAPACK's largest block of reflectors, beside each row and by itself. */
enum { BLOCK = 64, TRIANGLE = (BLOCK + 1) * BLOCK };

static int64_t column_length(const struct ts_band_reduction *r)
{
    return r->route == TS_DENSE ? r->n : r->route == TS_REFLECTIONS ? 2 * r->width : r->width + 1;
}

static void reflect(const struct ts_band_reduction *r)
{
    ts_chase_bulges(r->n, r->width, r->a, r->work);
    for (int64_t j = 0; j < r->n; j++) {
        r->d[j] = r->a[j * column_length(r)];
        r->e[j] = r->a[j * column_length(r) + 1];
    }
}

static void load(const struct ts_band_reduction *r, const struct ts_band *band, int exponent,
                 double *to)
{
    const bool dense = r->route == TS_DENSE;
    const int64_t ld = column_length(r);
    for (int64_t j = 0; j < r->n; j++) {
        double *column = to + j * ld + (dense ? j : 0);
        const int64_t length = ts_min(band->width + 1, r->n - j);
        for (int64_t k = 0; k < (dense ? r->n - j : ld); k++)
            column[k] = k < length ? ts_band_entry(band, j, k) : 0;
        ts_scale(length, column, 1, exponent, column);
    }
}

static tristar_status remove_mass(const struct ts_band_reduction *r, const struct ts_band *mass)
{
    ts_lapack_int info = 0;
    load(r, mass, 0, r->lower);
    dpotrf_("L", &r->n, r->lower, &r->n, &info, 1);
    if (info > 0)
        return ts_fail_not_definite(info - 1);
    dsygst_(&(const ts_lapack_int){1}, "L", &r->n, r->a, &r->n, r->lower, &r->n, &info, 1);
    return TRISTAR_OK;
}

static void reduce(const struct ts_band_reduction *r)
{
    const bool dense = r->route == TS_DENSE;
    const ts_lapack_int ld = (ts_lapack_int)column_length(r);
    ts_lapack_int info = 0;
    if (dense)
        dsytrd_("L", &r->n, r->a, &ld, r->d, r->e, r->tau, r->work, &r->lwork, &info, 1);
    else if (r->route == TS_REFLECTIONS)
        reflect(r);
    else
        dsbtrd_(r->p ? "V" : "N", "L", &r->n, &r->width, r->a, &ld, r->d, r->e,
                r->p ? r->p : r->tau, &r->n, r->work, &info, 1, 1);
}

/* A row-major Q is a column-major Q^T. */
static void multiply_back(const struct ts_band_reduction *r, const struct ts_pairs *s)
{
    const ts_lapack_int count = (ts_lapack_int)s->count;
    const ts_lapack_int ld = (ts_lapack_int)s->q.ld;
    const bool rows = s->q.row_major;
    if (r->p) {
        dgemm_(rows ? "T" : "N", rows ? "T" : "N", rows ? &count : &r->n, rows ? &r->n : &count,
               &r->n, &(const double){1}, rows ? r->pairs.q.data : r->p, &r->n,
               rows ? r->p : r->pairs.q.data, &r->n, &(const double){0}, s->q.data, &ld, 1, 1);
        return;
    }
    ts_lapack_int info = 0;
    dormtr_(rows ? "R" : "L", "L", rows ? "T" : "N", rows ? &count : &r->n, rows ? &r->n : &count,
            r->a, &r->n, r->tau, s->q.data, &ld, r->work, &r->lwork, &info, 1, 1, 1);
    if (r->lower)
        dtrsm_(rows ? "R" : "L", "L", rows ? "N" : "T", "N", rows ? &count : &r->n,
               rows ? &r->n : &count, &(const double){1}, r->lower, &r->n, s->q.data, &ld, 1, 1, 1,
               1);
}

tristar_status ts_reduce(struct ts_band_reduction *r, const struct ts_problem *problem,
                         const struct ts_pairs *s, enum ts_route route)
{
    const struct ts_band *band = &problem->band;
    const int64_t n = band->n;
    const bool dense = route == TS_DENSE;
    if (n > INT32_MAX / (2 * BLOCK) || s->q.ld > INT32_MAX)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "order %" PRId64 " or its ldq is too large for LAPACK's reduction", n);
    *r = (struct ts_band_reduction){.n = (ts_lapack_int)n,
                                    .width = (ts_lapack_int)band->width,
                                    .route = route,
                                    .exponent = ts_band_exponent(band),
                                    .row_factor = problem->row_factor,
                                    .pairs = *s};
    r->lwork = (ts_lapack_int)(BLOCK * n + TRIANGLE);
    const int64_t entries = n * column_length(r);
    const int64_t products = s->q.data && !dense ? n * (n + s->count) : 0;
    const int64_t lower = problem->mass.width > 0 ? entries : 0;
    if (!ts_block_acquire(&r->storage, entries + lower + 3 * n + r->lwork + products,
                          sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    r->a = r->storage.start;
    r->pairs.w = r->d = r->a + entries + lower;
    r->e = r->d + n;
    r->tau = r->e + n;
    r->work = r->tau + n;
    if (products > 0) {
        r->p = r->work + r->lwork;
        r->pairs.q = (struct ts_matrix){r->p + n * n, n, false};
    }
    load(r, band, r->exponent, r->a);
    if (lower > 0) {
        r->lower = r->a + entries;
        TS_TRY(remove_mass(r, &problem->mass));
    }
    reduce(r);
    if (ts_check_tridiagonal(n, r->d, r->e) != TRISTAR_OK)
        return TS_FAIL(TRISTAR_ERROR_OVERFLOW, "an eigenvalue is beyond the range of a double");
    return TRISTAR_OK;
}

void ts_reduction_free(struct ts_band_reduction *r)
{
    ts_block_release(&r->storage);
}

tristar_status ts_transform_back(const struct ts_band_reduction *r, const struct ts_pairs *s)
{
    for (int64_t j = 0; j < s->count; j++)
        TS_TRY(ts_unscale_value(&r->d[j], r->exponent, false));
    if (s->q.data)
        multiply_back(r, s);
    if (s->q.data)
        TS_TRY(ts_refine_vectors(&(struct ts_vectors){.t.n = r->n,
                                                      .count = s->count,
                                                      .q = s->q,
                                                      .signs = s->selection,
                                                      .row_factor = r->row_factor},
                                 (struct ts_range){0, s->count}));
    memcpy(s->w, r->d, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}
