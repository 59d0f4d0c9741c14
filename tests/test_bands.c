/* Bands and rings: closed-form spectra, LAPACK, seeded properties, and every job. */
#include "tests/support.h"
#include "verify/inertia.h"
#include "verify/lapack.h"

#include <cblas.h>
#include <stdio.h>

enum { SHAPES = 9 };

static double shaped(int shape, const double *random, int64_t n, int64_t j, int64_t k,
                     int64_t width)
{
    const double noise = random[k + j * (width + 1)];
    const int64_t block = 2 * width + 1;
    const double entries[SHAPES] = {
        noise,
        random[k], /* Toeplitz */
        1,
        k == 0                                      ? 4
        : k == width || (k == 1 && (j + 1) % width) ? -1
                                                    : 0, /* a grid's Laplacian */
        k == width,                                      /* equal chains, interleaved */
        fabs(noise) > 0.8 ? noise : 0,
        noise * pow(1e-30, (double)j / (double)n),
        (k == 0) + 1e-13 * noise,
        j % block + k < block ? random[k + j % block * (width + 1)] : 1e-10 * (k == 1)}; /* glued */
    return entries[shape];
}

/* In lower storage, with NaN wherever that is not to be read. */
static tristar_matrix band(int shape, int64_t n, int64_t width, double scale)
{
    const double *random = random_doubles((n + 2 * width + 1) * (width + 1), (uint64_t)(n + shape));
    double *ab = doubles(n * (width + 2));
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k < width + 2; k++)
            ab[k + j * (width + 2)] =
                k <= width && j + k < n ? scale * shaped(shape, random, n, j, k, width) : NAN;
    return (tristar_matrix){TRISTAR_LOWER_BAND, n, .kd = width, .ab = ab, .ldab = width + 2};
}

static tristar_matrix upper_of(const tristar_matrix *a)
{
    double *ab = doubles(a->n * a->ldab);
    for (int64_t j = 0; j < a->n; j++)
        for (int64_t k = 0; k <= a->kd; k++)
            ab[a->kd - k + j * a->ldab] = j >= k ? a->ab[k + (j - k) * a->ldab] : NAN;
    return (tristar_matrix){TRISTAR_UPPER_BAND, a->n, .kd = a->kd, .ab = ab, .ldab = a->ldab};
}

static tristar_matrix ring_of(const struct problem *p, double corner)
{
    p->e[p->n - 1] = corner;
    return (tristar_matrix){TRISTAR_PERIODIC, p->n, .d = p->d, .e = p->e};
}

static void assert_answer(const tristar_matrix *a, const double *w, struct vectors vectors)
{
    struct accuracy measured;
    const struct accuracy bounds = accuracy_bounds(a->n, false);
    ck_assert(answer_measure(&(struct answer){*a, w, vectors}, vectors.count, &measured));
    ck_assert_msg(accuracy_within(&measured, &bounds),
                  "order %ld, width %ld: residual %g, orthogonality %g", (long)a->n, (long)a->kd,
                  measured.residual, measured.orthogonality);
}

static struct problem solved(const tristar_matrix *a, tristar_context *context, bool row_major)
{
    const struct problem p = {.n = a->n, .w = doubles(a->n), .q = doubles(a->n * a->n)};
    ASSERT_OK(tristar_matrix_solve(context, a, p.w,
                                   row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, p.q, p.n));
    assert_answer(a, p.w, (struct vectors){p.n, p.n, p.q, p.n, row_major, false});
    return p;
}

static tristar_context *chains_with(const char *settings)
{
    char all[200];
    snprintf(all, sizeof all, "reduction=never %s", settings ? settings : "");
    return context_with(all);
}

START_TEST(bands_of_any_shape)
{
    static const int64_t orders[] = {1, 2, 3, 15, 17, 33, 50, 97, 130, 259, 18};
    static const int64_t widths[] = {2, 3, 4, 7, 16};
    static const double scales[] = {1, 1e-270, 1, 1e290};
    for (int shape = 0; shape < SHAPES; shape++) {
        const int k = _i * SHAPES + shape;
        const tristar_matrix a = band(shape, orders[k % COUNT(orders)], widths[k % COUNT(widths)],
                                      scales[k % COUNT(scales)]);
        tristar_context *context = chains_with(variant(_i % VARIANTS));
        const struct problem p = solved(&a, context, k % 2);
        const tristar_matrix upper = upper_of(&a);
        double *w = doubles(a.n);
        ASSERT_OK(tristar_matrix_eigenvalues(context, &upper, w));
        ck_assert_double_eq(largest_difference(a.n, w, p.w), 0);
    }
}
END_TEST

START_TEST(long_chains_have_lapacks_values)
{
    const tristar_matrix a = band(_i, 500, _i % 2 ? 16 : 5, 1);
    tristar_context *context = chains_with("");
    const struct problem p = solved(&a, context, false);
    double *ab = memcpy(doubles(a.n * a.ldab), a.ab, (size_t)(a.n * a.ldab) * sizeof *ab);
    double *w = doubles(a.n);
    int info = -1;
    dsbevd_("N", "L", &(int){(int)a.n}, &(int){(int)a.kd}, ab, &(int){(int)a.ldab}, w, NULL,
            &(int){1}, doubles(2 * a.n), &(int){2 * (int)a.n}, &(int){0}, &(int){1}, &info, 1, 1);
    ck_assert_int_eq(info, 0);
    ck_assert_double_le(largest_difference(a.n, w, p.w), 2e-14 * fmax(-w[0], w[a.n - 1]));
}
END_TEST

/* The square of the second difference. */
START_TEST(a_beam_has_its_closed_form)
{
    enum { N = 20000 };
    double *ab = doubles(3 * (int64_t)N);
    double *w = doubles(N);
    for (int64_t j = 0; j < N; j++)
        memcpy(ab + 3 * j, (const double[]){j == 0 || j == N - 1 ? 5 : 6, -4, 1},
               sizeof(double[3]));
    ASSERT_OK(tristar_matrix_eigenvalues(
        NULL, &(tristar_matrix){TRISTAR_LOWER_BAND, N, .kd = 2, .ab = ab, .ldab = 3}, w));
    for (int64_t j = 0; j < N; j++)
        EXPECT(fabsl(w[j] - powl(2 * sinl(acosl(0) * (long double)(j + 1) / (N + 1)), 4)) <
                   16 * 2e-15,
               "value %ld", (long)j);
}
END_TEST

static double merges_of(const tristar_matrix *a)
{
    tristar_context *context = chains_with("");
    solved(a, context, false);
    return tristar_context_statistic(context, "merges");
}

/* Blocks of four rows, coupled in full, by rank one, and not at all. */
START_TEST(thin_couplings_cost_fewer_merges)
{
    enum { N = 256, WIDTH = 7 };
    const double *x = random_doubles(N, 1);
    double merges[3];
    for (int way = 0; way < 3; way++) {
        const tristar_matrix a = band(0, N, WIDTH, 1);
        for (int64_t j = 0; j < N; j++)
            for (int64_t i = j; i < N && i <= j + WIDTH; i++) {
                double *entry = (double *)a.ab + (i - j) + j * a.ldab;
                if (i / 4 > j / 4 + (way == 0))
                    *entry = way == 1 && i / 4 == j / 4 + 1 ? x[i] * x[j] : 0;
            }
        merges[way] = merges_of(&a);
    }
    ck_assert(merges[0] == 4 * 15 && merges[1] == 15 && merges[2] == 0);
}
END_TEST

START_TEST(a_wide_band_is_reduced)
{
    static const int64_t orders[] = {40, 450};
    const bool row_major = _i % 2;
    const tristar_matrix a = band(0, orders[_i / 2], orders[_i / 2] / 2, _i % 2 ? 1e300 : 1e-300);
    tristar_context *context = context_with("");
    const struct problem p = solved(&a, context, row_major);
    ck_assert_double_eq(tristar_context_statistic(context, "reduced"), 1);
    double *w = doubles(a.n);
    const tristar_matrix upper = upper_of(&a);
    ASSERT_OK(tristar_matrix_eigenvalues(context, &upper, w));
    ck_assert_double_le(largest_difference(a.n, w, p.w), 1e-14 * p.w[a.n - 1]);
    tristar_selection some = {TRISTAR_BY_INDEX, 7, 5, 0, 0};
    const int64_t ld = row_major ? 5 : a.n;
    ASSERT_OK(tristar_matrix_select(context, &a, &some, w,
                                    row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, p.q, ld));
    ck_assert_double_le(largest_difference(5, w, p.w + 7), 1e-14 * p.w[a.n - 1]);
    assert_answer(&a, w, (struct vectors){a.n, 5, p.q, ld, row_major, false});
}
END_TEST

START_TEST(rings_of_any_shape)
{
    static const int64_t orders[] = {3, 4, 16, 17, 65, 300, 701};
    static const double corners[] = {1, -0.3, 1e-15, 0, 1e5};
    const int64_t n = orders[_i % COUNT(orders)];
    const struct problem p =
        _i % 3 ? hard_problem((uint64_t)_i, n) : family(family_name(_i / 3 % 6), n);
    const tristar_matrix a = ring_of(&p, corners[_i % COUNT(corners)]);
    solved(&a, chains_with(variant(_i / 2 % VARIANTS)), _i % 2);
}
END_TEST

/* All but one or two of its eigenvalues are double. Below three rows its links add up. */
START_TEST(a_uniform_ring_has_its_closed_form)
{
    static const int64_t orders[] = {1, 2, 3, 64, 1001};
    const struct problem p = family("toeplitz", orders[_i]);
    const tristar_matrix a = ring_of(&p, 1);
    tristar_context *context = context_with("");
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &a, p.w));
    for (int64_t j = 0; j < p.n; j++) {
        const int64_t waves = (p.n - j) / 2;
        EXPECT(fabs(p.w[j] - 2 - 2 * cos(2 * M_PI * (double)waves / (double)p.n)) < 4e-15,
               "value %ld", (long)j);
    }
    if (p.n > 2)
        solved(&a, context, false);
    if (p.n > 1000)
        ck_assert_double_gt(tristar_context_statistic(context, "filled_share"), 0.7);
}
END_TEST

static int keep_panel(void *q, const tristar_panel *panel)
{
    memcpy((double *)q + panel->first * panel->n, panel->rows,
           (size_t)(panel->count * panel->n) * sizeof(double));
    return 0;
}

static void assert_selections(const tristar_matrix *a, tristar_context *context, const double *all)
{
    double *w = doubles(a->n);
    double *q = doubles(a->n * a->n);
    for (int64_t count = 1; count < a->n - 30; count *= 7) {
        tristar_selection some = {TRISTAR_BY_VALUE, 0, 0, all[19], all[19 + count]};
        ASSERT_OK(tristar_matrix_count(context, a, some.low, some.high, &some.first, &some.count));
        ck_assert(some.first == 20 && some.count == count);
        ASSERT_OK(tristar_matrix_select(context, a, &some, w, TRISTAR_COL_MAJOR, NULL, 0));
        ck_assert_double_lt(largest_difference(count, w, all + 20), 1e-14);
        ASSERT_OK(tristar_matrix_select(context, a, &some, w, TRISTAR_COL_MAJOR, q, a->n));
        assert_answer(a, w, (struct vectors){a->n, count, q, a->n, false, false});
        ck_assert_double_gt(q[cblas_idamax((int)a->n, q, 1)], 0);
    }
}

START_TEST(every_job_has_the_same_q)
{
    enum { N = 430 };
    const struct problem chain = family("legendre", N);
    const tristar_matrix a = _i % 2 ? band(1, N, 3, 1) : ring_of(&chain, -0.4);
    tristar_context *context = chains_with(_i < 2 ? "" : variant(7));
    const struct problem p = solved(&a, context, true);
    double *q = doubles(p.n * p.n);
    ASSERT_OK(tristar_matrix_stream(context, &a, p.w, N, NULL, keep_panel, q));
    ck_assert_double_eq(largest_difference(p.n * p.n, q, p.q), 0);
    ASSERT_OK(
        tristar_matrix_solve_rows(context, &a, p.w, 1, &(int64_t){300}, TRISTAR_ROW_MAJOR, q, N));
    ck_assert_double_le(largest_difference(N, q, p.q + 300 * p.n), 1e-14);
    cblas_dscal(N * N, 0, q, 1);
    for (int64_t i = 0; i < N; i++)
        q[i * N + i] = 1;
    ASSERT_OK(tristar_matrix_update(context, &a, p.w, TRISTAR_ROW_MAJOR, N, q, N));
    ck_assert_double_le(largest_difference(p.n * p.n, q, p.q), 1e-14);
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_matrix_factor(context, &a, &f));
    ASSERT_OK(tristar_factorization_vectors(context, f, 0, N, TRISTAR_ROW_MAJOR, q, N));
    ck_assert_double_le(largest_difference(p.n * p.n, q, p.q), 1e-14);
    tristar_factorization_destroy(f);
    assert_selections(&a, context, p.w);
}
END_TEST

START_TEST(a_stream_keeps_to_its_least_memory)
{
    const tristar_matrix a = band(1, 300, 4, 1);
    double *w = doubles(a.n);
    double *q = doubles(a.n * a.n);
    double bytes[2];
    ASSERT_OK(tristar_stream_memory(NULL, a.n, &bytes[0]));
    ASSERT_OK(tristar_matrix_stream_memory(NULL, &a, &bytes[1]));
    char settings[2][40];
    for (int k = 0; k < 2; k++)
        snprintf(settings[k], sizeof settings[k], "memory=%.0f", bytes[k]);
    ASSERT_FAILS(tristar_matrix_stream(context_with(settings[0]), &a, w, a.n, NULL, keep_panel, q),
                 TRISTAR_ERROR_MEMORY, "budget");
    ASSERT_OK(tristar_matrix_stream(context_with(settings[1]), &a, w, a.n, NULL, keep_panel, q));
    assert_answer(&a, w, (struct vectors){a.n, a.n, q, a.n, true, false});
}
END_TEST

START_TEST(bad_input_is_named)
{
    tristar_matrix a = band(2, 40, 3, 0x1p1022);
    double *w = doubles(a.n);
    ASSERT_FAILS(tristar_matrix_eigenvalues(chains_with(""), &a, w), TRISTAR_ERROR_OVERFLOW,
                 "beyond");
    ASSERT_FAILS(tristar_matrix_eigenvalues(context_with("reduction=always"), &a, w),
                 TRISTAR_ERROR_OVERFLOW, "beyond");
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, NULL), TRISTAR_ERROR_ARGUMENT, "w is NULL");
    a.kd = 4;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_NOT_FINITE,
                 "ab[4], in row 4 and column 0, is NaN");
    a.kd = 5;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_ARGUMENT, "ldab is 5");
    a.kd = -1;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_ARGUMENT, "kd is -1");
    a = (tristar_matrix){TRISTAR_UPPER_BAND, 3, .ldab = 1};
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_ARGUMENT, "ab is NULL");
    a = (tristar_matrix){TRISTAR_PERIODIC, 3, .d = w, .e = (double[]){1, 1, INFINITY}};
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_NOT_FINITE,
                 "e[2] is infinite");
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &(tristar_matrix){0}, w), TRISTAR_ERROR_ARGUMENT,
                 "structure is 0");
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, NULL, w), TRISTAR_ERROR_ARGUMENT, "a is NULL");
    ck_assert_double_eq(w[0], 0);
    ASSERT_OK(
        tristar_matrix_eigenvalues(NULL, &(tristar_matrix){TRISTAR_LOWER_BAND, .ldab = 1}, NULL));
}
END_TEST

/* A particle in a box, by the five-point stencil. Its level is from bisection in 113 bits. */
START_TEST(a_box_has_its_ground_state_by_every_route)
{
    enum { N = 201 };
    const double step = 0.02;
    double *ab = doubles(3L * N);
    for (int64_t j = 0; j < N; j++)
        for (int k = 0; k < 3; k++)
            ab[3 * j + k] = k == 0 && llabs(j - N / 2) > 50
                                ? 1e20
                                : (double[]){30, -16, 1}[k] / (24 * step * step);
    const tristar_matrix a = {TRISTAR_LOWER_BAND, N, .kd = 2, .ab = ab, .ldab = 3};
    double *w = doubles(N);
    tristar_selection lowest = {TRISTAR_BY_VALUE, 0, N, 0, 1.3};
    double *q = _i % 2 ? doubles((int64_t)N * N) : NULL;
    ASSERT_OK(_i >= 2 ? tristar_matrix_select(NULL, &a, &lowest, w, TRISTAR_COL_MAJOR, q, N)
              : q     ? tristar_matrix_solve(NULL, &a, w, TRISTAR_COL_MAJOR, q, N)
                      : tristar_matrix_eigenvalues(NULL, &a, w));
    ck_assert_double_eq_tol(w[0], 1.18939858418935, 1e-11);
    ck_assert(_i < 2 || lowest.count == 1);
}
END_TEST

/* dsbtrd's errors would grow with each row of these. */
START_TEST(a_decaying_band_keeps_the_bounds)
{
    const int64_t n = (int64_t[]){128, 400, 1000, 1900}[_i % 4];
    const int64_t width = _i < 4 ? 3 : 16;
    double *ab = doubles(n * (width + 1));
    for (int64_t k = 0; k < n * (width + 1); k++)
        ab[k] = pow(_i < 4 ? 5e-6 : 1e-3, (double)(k % (width + 1)));
    const struct answer x = {{TRISTAR_LOWER_BAND, n, .kd = width, .ab = ab, .ldab = width + 1},
                             .w = doubles(n),
                             .vectors.count = n};
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &x.a, (double *)x.w));
    struct accuracy measured;
    ck_assert(inertia_errors(&x, 0, 20, &measured));
    ck_assert_double_le(measured.residual, 2e-14);
}
END_TEST

/* With a weak outer diagonal, where rotations are off by 2e-14, or nearly diagonal. */
START_TEST(the_values_of_a_long_wide_band_are_reduced_within_the_bounds)
{
    enum { N = 1500, WIDTH = 30 };
    double *ab = random_doubles(N * (WIDTH + 1L), 5);
    for (int64_t k = 0; k < N * (WIDTH + 1L); k++) {
        const int64_t i = k % (WIDTH + 1);
        ab[k] = _i ? (i ? 1e-8 * ab[k] : 3 + ab[k]) : 2 * (i == 0) - (i == 1) - 3e-7 * (i == WIDTH);
    }
    const struct answer x = {{TRISTAR_LOWER_BAND, N, .kd = WIDTH, .ab = ab, .ldab = WIDTH + 1},
                             .w = doubles(N),
                             .vectors.count = N};
    double *w = doubles(N);
    tristar_context *context = context_with("");
    ASSERT_OK(tristar_matrix_eigenvalues(context, &x.a, w));
    ck_assert_double_eq(tristar_context_statistic(context, "reduced"), 1);
    ASSERT_OK(tristar_matrix_eigenvalues(chains_with(""), &x.a, (double *)x.w));
    ck_assert_double_le(largest_difference(N, w, x.w), (_i ? 1.5e-14 : 5e-15) * w[N - 1]);
    struct accuracy measured;
    ck_assert(inertia_errors(&x, 0, 8, &measured));
    ck_assert_double_le(measured.residual, 2e-15);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("bands");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, bands_of_any_shape, 0, 2 * VARIANTS);
    tcase_add_loop_test(all, long_chains_have_lapacks_values, 0, SHAPES);
    tcase_add_test(all, a_beam_has_its_closed_form);
    tcase_add_test(all, thin_couplings_cost_fewer_merges);
    tcase_add_loop_test(all, a_wide_band_is_reduced, 0, 4);
    tcase_add_loop_test(all, rings_of_any_shape, 0, 42);
    tcase_add_loop_test(all, a_uniform_ring_has_its_closed_form, 0, 5);
    tcase_add_loop_test(all, every_job_has_the_same_q, 0, 4);
    tcase_add_test(all, a_stream_keeps_to_its_least_memory);
    tcase_add_test(all, bad_input_is_named);
    tcase_add_loop_test(all, a_box_has_its_ground_state_by_every_route, 0, 4);
    tcase_add_loop_test(all, a_decaying_band_keeps_the_bounds, 0, 8);
    tcase_add_loop_test(all, the_values_of_a_long_wide_band_are_reduced_within_the_bounds, 0, 2);
    return suite;
}
