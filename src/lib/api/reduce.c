#include "api/reduce.h"

#include "api/options.h"
#include "base/error.h"
#include "base/lapack.h"
#include "base/reducible.h"
#include "factor/scale.h"

#include <inttypes.h>
#include <math.h>

/* Room for LAPACK's largest block of reflectors, beside each row and by itself. */
enum { BLOCK = 64, TRIANGLE = (BLOCK + 1) * BLOCK };

/* The most numbers that a routine keeps of its reflectors, for each row. */
enum { FACTORS = 4 };

/* The last three are LAPACK's dsytrd, dsbtrd and, for values alone, dsytrd_sb2st. */
enum route { CHAINS, DENSE, ROTATIONS, REFLECTIONS };

struct reduction {
    ts_lapack_int n, width, lwork;
    enum route route;
    int exponent;
    double *a, *d, *e, *tau, *work;
    double *p, *z; /* dsbtrd's transformation, and the vectors of T */
};

/* The cost model, in seconds on two cores. Each column of dsytrd wakes OpenBLAS's threads. */
static double band_seconds(const struct ts_band *band, const struct ts_wanted *s, enum route route)
{
    const double n = (double)band->n;
    const double width = (double)band->width;
    const double each = route == ROTATIONS ? 3e-9 + 1.2e-9 * width : 2e-8 + 5e-10 * width;
    return n * n * each * (1 - 0.9 * width / n) +
           (s->q.data ? n * n * (1e-8 + n * (n > 600 ? 4e-10 : 2e-10)) : 0);
}

static double dense_seconds(int64_t order, const struct ts_wanted *s)
{
    const double n = (double)order;
    return n * (5e-6 + n * (3.5e-8 + 6e-11 * n + (s->q.data ? 4e-11 * (double)s->count : 0)));
}

static double engine_seconds(const struct ts_problem *p, const struct ts_wanted *s)
{
    return ts_wanted_seconds(p, s) - 0.4 * ts_problem_seconds(p);
}

/* A single leaf is a reduction already. A reduction that is asked for may be of any accuracy. */
static enum route choose_route(const struct ts_problem *p, const struct ts_wanted *s,
                               int64_t option)
{
    const bool always = option == TS_REDUCTION_ALWAYS;
    if (!always && (option == TS_REDUCTION_NEVER || p->t.n <= TS_LEAF_ORDER))
        return CHAINS;
    const bool rotates = ts_band_may_be_rotated(&p->band);
    const bool reflects = !rotates && !s->q.data && (always || ts_band_may_be_reflected(&p->band));
    const enum route banded = reflects ? REFLECTIONS : ROTATIONS;
    const double narrow =
        always || rotates || reflects ? band_seconds(&p->band, s, banded) : INFINITY;
    const double dense = dense_seconds(p->t.n, s);
    const double saved =
        engine_seconds(p, s) -
        engine_seconds(&(struct ts_problem){&ts_tridiagonal_structure, .t.n = p->t.n}, s);
    if (!always && (fmin(dense, narrow) >= saved || ts_band_is_graded(&p->band)))
        return CHAINS;
    return dense < narrow ? DENSE : banded;
}

static tristar_status solve_as_it_is(tristar_context *context, const struct ts_problem *p,
                                     const struct ts_wanted *s, bool selection)
{
    return selection ? ts_run_select(context, p, s)
                     : ts_run_solve(context, NULL, p, s->w,
                                    &(struct ts_expansion){.count = s->q.data ? s->count : 0,
                                                           .matrix = s->q});
}

/* With lwork = -1, it only sets work[0] to the size that it needs. */
static void reflect(const struct reduction *r)
{
    ts_lapack_int info = 0;
    dsytrd_sb2st_("N", "N", "L", &r->n, &r->width, r->a, &(ts_lapack_int){r->width + 1}, r->d, r->e,
                  r->tau, &(ts_lapack_int){FACTORS * r->n}, r->work, &r->lwork, &info, 1, 1, 1);
}

static double workspace_of(struct reduction r)
{
    double size = (double)(BLOCK * r.n + TRIANGLE);
    r.tau = (double[]){0};
    r.work = &size;
    r.lwork = -1;
    if (r.route == REFLECTIONS)
        reflect(&r);
    return size;
}

static void reduce(const struct reduction *r, const struct ts_band *band)
{
    const bool dense = r->route == DENSE;
    const ts_lapack_int ld = dense ? r->n : r->width + 1;
    for (int64_t j = 0; j < r->n; j++) {
        double *column = r->a + j * ld + (dense ? j : 0);
        const int64_t length = ts_min(r->width + 1, r->n - j);
        for (int64_t k = 0; k < (dense ? r->n - j : ld); k++)
            column[k] = k < length ? ts_band_entry(band, j, k) : 0;
        ts_scale(length, column, 1, r->exponent, column);
    }
    ts_lapack_int info = 0;
    if (dense)
        dsytrd_("L", &r->n, r->a, &ld, r->d, r->e, r->tau, r->work, &r->lwork, &info, 1);
    else if (r->route == REFLECTIONS)
        reflect(r);
    else
        dsbtrd_(r->p ? "V" : "N", "L", &r->n, &r->width, r->a, &ld, r->d, r->e,
                r->p ? r->p : r->tau, &r->n, r->work, &info, 1, 1);
}

/* A row-major Q is a column-major Q^T. */
static void transform_back(const struct reduction *r, const struct ts_wanted *s)
{
    const ts_lapack_int count = (ts_lapack_int)s->count;
    const ts_lapack_int ld = (ts_lapack_int)s->q.ld;
    const bool rows = s->q.row_major;
    if (r->p) {
        dgemm_(rows ? "T" : "N", rows ? "T" : "N", rows ? &count : &r->n, rows ? &r->n : &count,
               &r->n, &(const double){1}, rows ? r->z : r->p, &r->n, rows ? r->p : r->z, &r->n,
               &(const double){0}, s->q.data, &ld, 1, 1);
        return;
    }
    ts_lapack_int info = 0;
    dormtr_(rows ? "R" : "L", "L", rows ? "T" : "N", rows ? &count : &r->n, rows ? &r->n : &count,
            r->a, &r->n, r->tau, s->q.data, &ld, r->work, &r->lwork, &info, 1, 1, 1);
}

static tristar_status solve_reduced(tristar_context *context, const struct ts_band *band,
                                    const struct ts_wanted *s, bool selection, enum route route)
{
    const int64_t n = band->n;
    const bool dense = route == DENSE;
    if (n > INT32_MAX / (2 * (route == REFLECTIONS ? BLOCK + band->width : BLOCK)) ||
        s->q.ld > INT32_MAX)
        return TS_FAIL(TRISTAR_ERROR_ARGUMENT,
                       "order %" PRId64 " or its ldq is too large for LAPACK's reduction", n);
    struct reduction r = {.n = (ts_lapack_int)n,
                          .width = (ts_lapack_int)band->width,
                          .route = route,
                          .exponent = ts_band_exponent(band)};
    r.lwork = (ts_lapack_int)workspace_of(r);
    const int64_t entries = n * (dense ? n : band->width + 1);
    const int64_t products = s->q.data && !dense ? n * (n + s->count) : 0;
    __attribute__((cleanup(ts_block_release))) struct ts_block storage = {0};
    if (!ts_block_acquire(&storage, entries + (2 + FACTORS) * n + r.lwork + products,
                          sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    r.a = storage.start;
    r.d = r.a + entries;
    r.e = r.d + n;
    r.tau = r.e + n;
    r.work = r.tau + FACTORS * n;
    struct ts_wanted scaled = *s;
    scaled.w = r.d;
    if (products > 0) {
        r.p = r.work + r.lwork;
        r.z = r.p + n * n;
        scaled.q = (struct ts_matrix){r.z, n, false};
    }
    reduce(&r, band);
    TS_TRY(solve_as_it_is(context,
                          &(struct ts_problem){&ts_tridiagonal_structure, .t = {n, r.d, r.e}},
                          &scaled, selection));
    for (int64_t j = 0; j < s->count; j++)
        TS_TRY(ts_unscale_value(&r.d[j], r.exponent, false));
    if (s->q.data)
        transform_back(&r, s);
    if (s->q.data && selection)
        TS_TRY(ts_refine_vectors(
            &(struct ts_vectors){.t.n = n, .count = s->count, .q = s->q, .signs = true},
            (struct ts_range){0, s->count}));
    memcpy(s->w, r.d, (size_t)s->count * sizeof *s->w);
    return TRISTAR_OK;
}

tristar_status ts_solve_any(tristar_context *context, const struct ts_problem *problem,
                            const struct ts_wanted *wanted, bool selection)
{
    if (problem->band.width == 0 || wanted->count == 0)
        return solve_as_it_is(context, problem, wanted, selection);
    const double start = ts_seconds();
    struct ts_settings settings;
    TS_TRY(ts_settings_load(&settings, context ? &context->settings : NULL));
    const enum route route = choose_route(problem, wanted, settings.reduction);
    const bool reduced = route != CHAINS;
    TS_TRY(reduced ? solve_reduced(context, &problem->band, wanted, selection, route)
                   : solve_as_it_is(context, problem, wanted, selection));
    if (context)
        context->statistics[TS_STAT_reduced] = reduced;
    if (context && reduced)
        context->statistics[TS_STAT_seconds] = ts_seconds() - start;
    return TRISTAR_OK;
}
