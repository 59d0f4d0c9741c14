#include "call/reduce.h"

#include "call/bulges.h"
#include "call/phases.h"
#include "factor/scale.h"
#include "refine/vectors.h"

#include <inttypes.h>

/* Room for LAPACK's largest block of reflectors, beside each row and by itself. */
enum { BLOCK = 64, TRIANGLE = (BLOCK + 1) * BLOCK };

static int64_t column_length(const struct ts_band_reduction *r)
{
    return r->route == TS_DENSE ? r->n : r->route == TS_REFLECTIONS ? 2 * r->width : r->width + 1;
}

/* The phases of the subdiagonal change no eigenvalue. */
static void reflect(const struct ts_band_reduction *r)
{
    const int64_t parts = ts_parts(r->is_complex);
    (r->is_complex ? ts_chase_bulges_complex : ts_chase_bulges)(r->n, r->width, r->a, r->work);
    for (int64_t j = 0; j < r->n; j++) {
        const double *column = r->a + parts * j * column_length(r);
        r->d[j] = column[0];
        r->e[j] = r->is_complex ? hypot(column[2], column[3]) : column[1];
    }
}

static void load(const struct ts_band_reduction *r, const struct ts_band *band, int exponent,
                 double *to)
{
    const bool dense = r->route == TS_DENSE;
    const int64_t parts = ts_parts(r->is_complex);
    const int64_t ld = column_length(r);
    for (int64_t j = 0; j < r->n; j++) {
        double *column = to + parts * (j * ld + (dense ? j : 0));
        const int64_t length = ts_min(band->width + 1, r->n - j);
        memset(column, 0, (size_t)(parts * (dense ? r->n - j : ld)) * sizeof *column);
        for (int64_t k = 0; k < length; k++) {
            column[parts * k] = ts_band_entry(band, j, k);
            if (r->is_complex)
                column[2 * k + 1] = r->conjugate * ts_band_imaginary(band, j, k);
        }
        ts_scale(parts * length, column, 1, exponent, column);
    }
}

static tristar_status remove_mass(const struct ts_band_reduction *r,
                                  const struct ts_problem *problem)
{
    ts_lapack_int info = 0;
    load(r, &problem->mass, 0, r->lower);
    (r->is_complex ? zpotrf_ : dpotrf_)("L", &r->n, r->lower, &r->n, &info, 1);
    if (info > 0)
        return ts_fail_not_definite(problem->folded ? ts_unfolded_row(r->n, info - 1) : info - 1);
    (r->is_complex ? zhegst_ : dsygst_)(&(const ts_lapack_int){1}, "L", &r->n, r->a, &r->n,
                                        r->lower, &r->n, &info, 1);
    return TRISTAR_OK;
}

static void reduce(const struct ts_band_reduction *r)
{
    const bool dense = r->route == TS_DENSE;
    const ts_lapack_int ld = (ts_lapack_int)column_length(r);
    ts_lapack_int info = 0;
    if (dense)
        (r->is_complex ? zhetrd_ : dsytrd_)("L", &r->n, r->a, &ld, r->d, r->e, r->tau, r->work,
                                            &r->lwork, &info, 1);
    else if (r->route == TS_REFLECTIONS)
        reflect(r);
    else
        (r->is_complex ? zhbtrd_ : dsbtrd_)(r->p ? "V" : "N", "L", &r->n, &r->width, r->a, &ld,
                                            r->d, r->e, r->p ? r->p : r->tau, &r->n, r->work, &info,
                                            1, 1);
}

/* A row-major Q is a column-major Q^T, which is Q^H of the conjugate matrix. */
static void multiply_back(const struct ts_band_reduction *r, const struct ts_pairs *s)
{
    static const double one[] = {1, 0};
    static const double zero[] = {0, 0};
    const ts_lapack_int count = (ts_lapack_int)s->count;
    const ts_lapack_int ld = (ts_lapack_int)(s->q.ld / ts_parts(r->is_complex));
    const bool rows = s->q.row_major;
    const char *adjoint = r->is_complex ? "C" : "T";
    const ts_lapack_int *height = rows ? &count : &r->n;
    const ts_lapack_int *width = rows ? &r->n : &count;
    if (r->is_complex)
        ts_widen(&r->pairs.q, r->n, s->count);
    if (r->p) {
        (r->is_complex ? zgemm_ : dgemm_)(rows ? adjoint : "N", rows ? adjoint : "N", height, width,
                                          &r->n, one, rows ? r->pairs.q.data : r->p, &r->n,
                                          rows ? r->p : r->pairs.q.data, &r->n, zero, s->q.data,
                                          &ld, 1, 1);
        return;
    }
    ts_lapack_int info = 0;
    (r->is_complex ? zunmtr_ : dormtr_)(rows ? "R" : "L", "L", rows ? adjoint : "N", height, width,
                                        r->a, &r->n, r->tau, s->q.data, &ld, r->work, &r->lwork,
                                        &info, 1, 1, 1);
    if (r->lower)
        (r->is_complex ? ztrsm_ : dtrsm_)(rows ? "R" : "L", "L", rows ? "N" : adjoint, "N", height,
                                          width, one, r->lower, &r->n, s->q.data, &ld, 1, 1, 1, 1);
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
                                    .is_complex = problem->is_complex,
                                    .conjugate = s->q.data && s->q.row_major ? -1 : 1,
                                    .exponent = ts_band_exponent(band),
                                    .row_factor = problem->row_factor,
                                    .pairs = *s};
    r->lwork = (ts_lapack_int)(BLOCK * n + TRIANGLE);
    r->pairs.q.is_complex = false;
    const int64_t parts = ts_parts(r->is_complex);
    const int64_t entries = parts * n * column_length(r);
    const int64_t products = s->q.data && !dense ? parts * n * (n + s->count) : 0;
    const int64_t lower = problem->mass.width > 0 ? entries : 0;
    if (!ts_block_acquire(&r->storage, entries + lower + 2 * n + parts * (n + r->lwork) + products,
                          sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    r->a = r->storage.start;
    r->pairs.w = r->d = r->a + entries + lower;
    r->e = r->d + n;
    r->tau = r->e + n;
    r->work = r->tau + parts * n;
    if (products > 0) {
        r->p = r->work + parts * r->lwork;
        r->pairs.q = (struct ts_matrix){r->p + parts * n * n, parts * n, false, false};
    }
    load(r, band, r->exponent, r->a);
    if (lower > 0) {
        r->lower = r->a + entries;
        TS_TRY(remove_mass(r, problem));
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
