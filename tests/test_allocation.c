/* Makes the library's allocations fail, one after another. The linker sends them here. */
#include "base/memory.h"
#include "tests/support.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>

enum { N = 420, JOBS = 25, MODES = 3 };

static _Atomic int64_t countdown = -1;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
int __real_posix_memalign(void **start, size_t alignment, size_t size);
int __wrap_posix_memalign(void **start, size_t alignment, size_t size);

int __wrap_posix_memalign(void **start, size_t alignment, size_t size)
{
    return countdown-- == 0 ? ENOMEM : __real_posix_memalign(start, alignment, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static int keep_panel(void *q, const tristar_panel *panel)
{
    memcpy((double *)q + panel->first * N, panel->rows,
           (size_t)(panel->count * panel->n) * sizeof(double));
    return 0;
}

static tristar_status through_factorization(int job, tristar_context *context,
                                            const struct problem *p)
{
    tristar_factorization *f = NULL;
    tristar_status status = job == 4 ? tristar_factor_rank_one(context, N, p->e, p->e, 1, &f)
                                     : tristar_factor(context, N, p->d, p->e, &f);
    EXPECT((status == TRISTAR_OK) == (f != NULL), "a failure left a factorization");
    if (status == TRISTAR_OK && job == 13) {
        tristar_factorization *old = f;
        status = tristar_factorization_updated(context, old, 1, p->e, &f);
        tristar_factorization_destroy(old);
    }
    if (status == TRISTAR_OK)
        status = job == 5 ? tristar_factorization_update(context, f, TRISTAR_COL_MAJOR, N, p->q, N)
                          : tristar_factorization_vectors(context, f, 9, job == 13 ? 2 : 20,
                                                          TRISTAR_COL_MAJOR, p->q, N);
    tristar_factorization_destroy(f);
    return status;
}

static tristar_status run(int job, tristar_context *context, const struct problem *p)
{
    double band[3 * N / 2];
    const tristar_matrix a = {TRISTAR_LOWER_BAND, N / 10, .kd = 2, .ab = band, .ldab = 3};
    const tristar_matrix b = {TRISTAR_TRIDIAGONAL, N / 10, .d = p->e,
                              .e = (const double[N]){0.1, [N / 20 - 1] = 0.1}};
    const tristar_matrix ring = {TRISTAR_HERMITIAN_PERIODIC_BAND, job == 22 ? N / 3 : b.n, .kd = 1,
                                 .ab = band, .ldab = 2};
    for (int i = 0; i < COUNT(band); i++)
        band[i] = p->e[i / 3];
    switch (job) {
    case 0:
        return tristar_eigenvalues(context, N, p->d, p->e, p->w);
    case 1:
    case 7:
        return tristar_solve(context, N, p->d, p->e, p->w, TRISTAR_COL_MAJOR, p->q, N);
    case 2:
        return tristar_update(context, N, p->d, p->e, p->w, TRISTAR_COL_MAJOR, N, p->q, N);
    case 3:
        return tristar_stream(context, N, p->d, p->e, p->w, N, NULL, keep_panel, p->q);
    case 8:
    case 9:
        return tristar_select(context, N, p->d, p->e,
                              &(tristar_selection){TRISTAR_BY_INDEX, 5, job == 8 ? 9 : 300, 0, 0},
                              p->w, TRISTAR_COL_MAJOR, p->q, N);
    case 10:
        return tristar_gauss(context, N, p->d, p->e, 1, p->w, p->q);
    case 11:
        return tristar_matrix_solve(
            context, &(tristar_matrix){TRISTAR_LOWER_BAND, N / 2, .kd = 2, .ab = band, .ldab = 3},
            p->w, TRISTAR_COL_MAJOR, p->q, N);
    case 12:
        return tristar_svd(context, TRISTAR_UPPER, N / 2, p->e, p->e, p->w, TRISTAR_COL_MAJOR, p->q,
                           N, p->q + N / 2, N);
    case 14:
        return tristar_hermitian_solve(context, N / 2, p->d, p->e, p->w, TRISTAR_COL_MAJOR, p->q,
                                       N / 2);
    case 15:
        return tristar_matrix_solve(
            context,
            &(tristar_matrix){TRISTAR_UNSYMMETRIC_TRIDIAGONAL, N / 8, p->d, p->e, .upper = band},
            p->w, TRISTAR_COL_MAJOR, p->q, N);
    case 16:
        return tristar_matrix_solve(context,
                                    &(tristar_matrix){TRISTAR_PENCIL, a.n, .a = &a, .b = &b}, p->w,
                                    TRISTAR_COL_MAJOR, p->q, N);
    case 17:
        return tristar_matrix_solve(
            context,
            &(tristar_matrix){TRISTAR_HERMITIAN_LOWER_BAND, N / 8, .kd = 2, .ab = band, .ldab = 3},
            p->w, TRISTAR_COL_MAJOR, p->q, N / 8);
    case 18:
        return tristar_matrix_stream(
            context, &(tristar_matrix){TRISTAR_HERMITIAN_TRIDIAGONAL, N / 8, .d = p->d, .e = p->e},
            p->w, N / 8, NULL, keep_panel, p->q);
    case 19:
        return tristar_matrix_stream(
            context,
            &(tristar_matrix){TRISTAR_PERIODIC_BAND, N / 10, .kd = 2, .ab = band, .ldab = 3}, p->w,
            N / 12, NULL, keep_panel, p->q);
    case 20:
    case 21:
        return tristar_svd_select(context, TRISTAR_LOWER_TALL, N / 8, job == 20 ? p->e : p->d,
                                  job == 20 ? p->e : p->d,
                                  &(tristar_selection){TRISTAR_BY_VALUE, 0, N / 8, -1, 0.2}, p->w,
                                  TRISTAR_COL_MAJOR, p->q, N, p->q + N / 2, N);
    case 22:
        return tristar_matrix_solve(context, &ring, p->w, TRISTAR_COL_MAJOR, p->q, ring.n);
    case 23:
        return tristar_matrix_select(
            context, &(tristar_matrix){TRISTAR_PENCIL, b.n, .a = &ring, .b = &b},
            &(tristar_selection){TRISTAR_BY_INDEX, 5, 9, 0, 0}, p->w, TRISTAR_COL_MAJOR, p->q, b.n);
    case 24:
        return tristar_matrix_select(context, &ring,
                                     &(tristar_selection){TRISTAR_BY_VALUE, 0, 20, 0, 0.6}, p->w,
                                     TRISTAR_COL_MAJOR, p->q, b.n);
    default:
        return through_factorization(job, context, p);
    }
}

START_TEST(a_failure_drains_the_graph_and_loses_nothing)
{
    static const char *const modes[MODES] = {"execution=direct", "execution=starpu",
                                             "execution=starpu method=adc2 cores=2 max_workers=1"};
    const int job = _i % JOBS;
    const size_t bytes = sizeof(double) * N * N;
    char settings[200];
    snprintf(
        settings, sizeof settings,
        "%s reduction=never hss_threshold=150 multipole_threshold=150 simulate=%d selection=%s",
        modes[_i / JOBS], job == 7, job == 24 ? "direct" : "auto");
    tristar_context *context = context_with(settings);
    const double *input = random_doubles((int64_t)N * N, 1);
    struct problem expected = family("legendre", N);
    struct problem p = family("legendre", N);
    expected.q = random_doubles((int64_t)N * N, 1);
    p.q = doubles((int64_t)N * N);
    ASSERT_OK(run(job, context, &expected));
    int64_t failures = 0;
    for (int64_t skip = 0;; skip += 1 + skip / 60) {
        memcpy(p.q, input, bytes);
        ts_block_cache_limit(0); /* or a cached block would hide its allocation */
        countdown = skip;
        const tristar_status status = run(job, context, &p);
        if (atomic_exchange(&countdown, -1) >= 0 && status == TRISTAR_OK)
            break;
        failures++;
        EXPECT(status == TRISTAR_ERROR_MEMORY && strstr(tristar_last_error(), "memory"),
               "allocation %ld gave status %d", (long)skip, status);
        EXPECT(p.w[0] == 0, "allocation %ld changed w", (long)skip);
        EXPECT((job != 2 && job != 5) || largest_difference((int64_t)N * N, p.q, input) == 0,
               "allocation %ld left z half done", (long)skip);
    }
    ck_assert_int_gt(failures, 5);
    ck_assert_double_eq(largest_difference((int64_t)N * N, p.q, expected.q), 0);
}
END_TEST

START_TEST(a_failed_start_of_starpu_is_no_crash)
{
    struct problem p = family("toeplitz", 40);
    tristar_context *context =
        context_with("execution=starpu cores=2 max_workers=1 oversubscribe=1");
    countdown = _i;
    const tristar_status status = tristar_eigenvalues(context, p.n, p.d, p.e, p.w);
    countdown = -1;
    if (status == TRISTAR_OK)
        assert_accurate(&p, "without workers");
    else
        ck_assert_int_eq(status, TRISTAR_ERROR_MEMORY);
}
END_TEST

START_TEST(dstedc_reports_it_as_lapacke_does)
{
    const struct problem p = family("toeplitz", 40);
    double *z = doubles(p.n * p.n);
    countdown = 2;
    ck_assert_int_eq(tristar_dstedc(102, 'I', 40, p.d, p.e, z, 40), -1010);
    ck_assert(p.d[0] == 2 && p.e[0] == 1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("allocation");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, a_failure_drains_the_graph_and_loses_nothing, 0, JOBS * MODES);
    tcase_add_loop_test(all, a_failed_start_of_starpu_is_no_crash, 0, 8);
    tcase_add_test(all, dstedc_reports_it_as_lapacke_does);
    return suite;
}
