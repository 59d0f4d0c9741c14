/* Pencils: closed forms, LAPACK, counts in extended precision, seeded properties, and every job. */
#include "base/random.h"
#include "tests/support.h"
#include "verify/inertia.h"
#include "verify/lapack.h"

#include <cblas.h>
#include <float.h>
#include <stdio.h>

/* In lower storage. */
static tristar_matrix *zeros(int64_t n, int64_t width)
{
    tristar_matrix *a = test_alloc(1, sizeof *a);
    *a = (tristar_matrix){TRISTAR_LOWER_BAND, n, .kd = width, .ab = doubles(n * (width + 1)),
                          .ldab = width + 1};
    return a;
}

/* Entry (j + k, j). */
static double *at(const tristar_matrix *a, int64_t j, int64_t k)
{
    return (double *)a->ab + k + j * a->ldab;
}

static tristar_matrix pencil_of(const tristar_matrix *a, const tristar_matrix *b)
{
    return (tristar_matrix){TRISTAR_PENCIL, a->n, .a = a, .b = b};
}

enum shape { RANDOM, TOEPLITZ, ROUND, PERIODIC_ROUND, SPARSE, MIXED_SIZES, TINY, SHAPES };

static tristar_matrix *shaped(enum shape shape, int64_t n, int64_t width, uint64_t seed)
{
    /* Around the roundoff, and around the least link of B that is kept. */
    static const double tiny[] = {1e-8, 0x1p-51, 0x1p-53, 0x1p-104, 0x1p-105, 1e-300};
    tristar_matrix *a = zeros(n, width);
    const double *random = random_doubles((n + 4) * (width + 1), seed);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= width && j + k < n; k++) {
            const double noise = random[k + j * (width + 1)];
            const double entries[SHAPES] = {noise,
                                            random[k],
                                            round(2 * noise),
                                            round(2 * random[k + j % 4 * (width + 1)]),
                                            fabs(noise) > 0.7 ? noise : 0,
                                            copysign(pow(1e-35, noise * noise), noise),
                                            tiny[seed % COUNT(tiny)]};
            *at(a, j, k) = entries[shape];
        }
    return a;
}

/* Its diagonal exceeds the rest of each row by `margin`. */
static tristar_matrix *dominant(tristar_matrix *b, double margin)
{
    for (int64_t i = 0; i < b->n; i++) {
        *at(b, i, 0) = margin;
        for (int64_t k = 1; k <= b->kd; k++)
            *at(b, i, 0) += fabs(*at(b, i, k)) + (i >= k ? fabs(*at(b, i - k, k)) : 0);
    }
    return b;
}

static tristar_matrix *times(double factor, const tristar_matrix *a)
{
    tristar_matrix *product = zeros(a->n, a->kd);
    cblas_daxpy((int)(a->n * a->ldab), factor, a->ab, 1, at(product, 0, 0), 1);
    return product;
}

static tristar_matrix *toeplitz(int64_t n, int64_t width, const double *entries)
{
    tristar_matrix *a = zeros(n, width);
    for (int64_t j = 0; j < n; j++)
        memcpy(at(a, j, 0), entries, (size_t)ts_min(width + 1, n - j) * sizeof *entries);
    return a;
}

/* Linear elements of those n + 1 lengths, for -u'' + potential u. */
static tristar_matrix elements(int64_t n, const double *h, double potential)
{
    tristar_matrix *a = zeros(n, 1);
    tristar_matrix *b = zeros(n, 1);
    for (int64_t j = 0; j < n; j++) {
        *at(b, j, 0) = (h[j] + h[j + 1]) / 3;
        *at(b, j, 1) = j + 1 < n ? h[j + 1] / 6 : 0;
        *at(a, j, 0) = 1 / h[j] + 1 / h[j + 1] + potential * *at(b, j, 0);
        *at(a, j, 1) = j + 1 < n ? potential * *at(b, j, 1) - 1 / h[j + 1] : 0;
    }
    return pencil_of(a, b);
}

static struct accuracy measure(const tristar_matrix *p, const double *w, struct vectors vectors)
{
    struct accuracy measured;
    ck_assert(answer_measure(&(struct answer){*p, w, vectors}, vectors.count, &measured));
    return measured;
}

static void assert_answer(const tristar_matrix *p, const double *w, struct vectors vectors)
{
    const struct accuracy measured = measure(p, w, vectors);
    const struct accuracy bounds = accuracy_bounds(p->n, false);
    EXPECT(accuracy_within(&measured, &bounds),
           "order %ld, widths %ld and %ld: residual %g, orthogonality %g", (long)p->n,
           (long)p->a->kd, (long)p->b->kd, measured.residual, measured.orthogonality);
}

static struct vectors all_of(const struct problem *x, bool row_major)
{
    return (struct vectors){x->n, x->n, x->q, x->n, row_major, false};
}

static struct problem solve(const tristar_matrix *p, tristar_context *context, bool row_major)
{
    const struct problem x = {.n = p->n, .w = doubles(p->n), .q = doubles(p->n * p->n)};
    ASSERT_OK(tristar_matrix_solve(context, p, x.w,
                                   row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, x.q, x.n));
    return x;
}

static struct problem solved(const tristar_matrix *p, tristar_context *context, bool row_major)
{
    const struct problem x = solve(p, context, row_major);
    assert_answer(p, x.w, all_of(&x, row_major));
    return x;
}

static tristar_context *chains_with(const char *settings)
{
    char all[200];
    snprintf(all, sizeof all, "reduction=never %s", settings ? settings : "");
    return context_with(all);
}

static struct problem by_lapack(const tristar_matrix *p)
{
    const int n = (int)p->n;
    const struct problem x = {.n = n, .w = doubles(n), .q = doubles(p->n * n)};
    double *b = doubles(p->n * n);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = j; i < n; i++) {
            x.q[i + j * n] = symmetric_at(p->a, i, j);
            b[i + j * n] = symmetric_at(p->b, i, j);
        }
    const int lwork = 1 + 6 * n + 2 * n * n;
    const int liwork = 3 + 5 * n;
    int info = -1;
    dsygvd_(&(int){1}, "V", "L", &n, x.q, &n, b, &n, x.w, doubles(lwork), &lwork,
            test_alloc(liwork, sizeof(int)), &liwork, &info, 1, 1);
    ck_assert_int_eq(info, 0);
    return x;
}

static const int64_t widths[][2] = {{1, 1}, {0, 1}, {2, 2}, {1, 3}, {1, 1}, {4, 1},
                                    {0, 2}, {7, 7}, {1, 0}, {3, 0}, {0, 0}};

START_TEST(pencils_of_any_shape)
{
    static const int64_t orders[] = {1, 2, 3, 16, 17, 33, 50, 64, 97, 130, 201, 18, 5};
    static const double scales[][2] = {{1, 1},         {1e-250, 1},     {1, 1e250},
                                       {1e290, 1e290}, {1e-20, 1e-290}, {1e-280, 1e-300}};
    tristar_context *context = chains_with(variant(_i));
    for (int shape = 0; shape < SHAPES * SHAPES; shape++) {
        const int k = _i * (SHAPES * SHAPES + 1) + shape;
        const int64_t n = orders[k % COUNT(orders)];
        const int64_t *width = widths[k % COUNT(widths)];
        const double *scale = scales[k / 5 % COUNT(scales)];
        const tristar_matrix *a =
            shaped(shape / SHAPES == TINY ? RANDOM : shape / SHAPES, n, width[0], 2 * (uint64_t)k);
        const tristar_matrix *b = dominant(shaped(shape % SHAPES, n, width[1], (uint64_t)k), 0.5);
        const tristar_matrix p = pencil_of(times(scale[0], a), times(scale[1], b));
        const struct problem x = solved(&p, context, k % 2);
        double *w = doubles(n);
        ASSERT_OK(tristar_matrix_eigenvalues(context, &p, w));
        EXPECT(largest_difference(n, w, x.w) == 0, "case %d has other values alone", k);
        struct accuracy counted;
        ck_assert(inertia_errors(&(struct answer){p, w, all_of(&x, false)}, 0, 3, &counted));
        EXPECT(counted.residual < 1e-14, "case %d has an error of %g", k, counted.residual);
    }
}
END_TEST

/* The mass pole is below the spectrum, inside it, above it and far from it, and meets the poles. */
START_TEST(toeplitz_pairs_have_their_closed_form)
{
    static const double pairs[][4] = {{2, -1, 4, 1}, {1, 0, 4, 1},      {0, 1, 4, -1},
                                      {4, 1, 3, 1},  {2, -1, 1, 1e-14}, {1, 0.25, 2, 0.5}};
    const double *entries = pairs[_i];
    const int64_t n = _i == 0 ? 20000 : 1500 + _i;
    const tristar_matrix p = pencil_of(toeplitz(n, 1, entries), toeplitz(n, 1, entries + 2));
    double *w = doubles(n);
    double *exact = doubles(n);
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &p, w));
    for (int64_t j = 0; j < n; j++) {
        const long double c = 2 * cosl(acosl(-1) * (long double)(j + 1) / (long double)(n + 1));
        exact[j] = (double)((entries[0] + c * entries[1]) / (entries[2] + c * entries[3]));
    }
    qsort(exact, (size_t)n, sizeof *exact, ts_ascending);
    ck_assert_double_le(largest_difference(n, w, exact), 3e-15 * fmax(-exact[0], exact[n - 1]));
}
END_TEST

/* With T the second difference, T^2 x = w (T + 1)^2 x has the values (t / (t + 1))^2. */
START_TEST(a_banded_pair_has_its_closed_form)
{
    enum { N = 3000 };
    const tristar_matrix p = pencil_of(toeplitz(N, 2, (const double[]){6, -4, 1}),
                                       toeplitz(N, 2, (const double[]){11, -6, 1}));
    for (int64_t j = 0; j < N; j += N - 1) {
        *at(p.a, j, 0) -= 1;
        *at(p.b, j, 0) -= 1;
    }
    double *w = doubles(N);
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &p, w));
    for (int64_t j = 0; j < N; j++) {
        const long double t = powl(2 * sinl(acosl(0) * (long double)(j + 1) / (N + 1)), 2);
        EXPECT(fabsl(w[j] - powl(t / (t + 1), 2)) < 1e-14, "value %ld", (long)j);
    }
}
END_TEST

/* Little deflates, so the merges have forms and multipole sums, and the mass pole lies among the
 * others. */
START_TEST(large_merges_keep_the_bounds)
{
    enum { N = 720 };
    double *h = random_doubles(N + 1, 1);
    for (int i = 0; i <= N; i++)
        h[i] = 1 + h[i] / 1000;
    tristar_matrix p = elements(N, h, 0);
    for (int64_t j = 0; j < N; j++)
        *at(p.a, j, 0) += 40.0 * (double)j / N;
    if (_i >= 2)
        p = pencil_of(toeplitz(N - 1, 2, (const double[]){0.1, -1, 0.3}),
                      toeplitz(N - 1, 3, (const double[]){3, 0.7, -0.2, 0.1}));
    tristar_context *context =
        chains_with(_i % 2 ? "method=adc2 hss_threshold=100 multipole_threshold=50"
                           : "hss_threshold=100 multipole_threshold=50");
    solved(&p, context, false);
    ck_assert_double_gt(tristar_context_statistic(context, "hss_merges"), 2);
}
END_TEST

START_TEST(a_multiple_of_b_has_one_eigenvalue)
{
    static const double multiples[] = {0, 1, -3, 0.7, 1e-200};
    const double multiple = multiples[_i % COUNT(multiples)];
    const tristar_matrix *b = dominant(shaped(_i % 3, 150, 1 + _i % 2 * 2, (uint64_t)_i), 0.5);
    const tristar_matrix p = pencil_of(times(multiple, b), b);
    const struct problem x = solved(&p, chains_with(""), false);
    for (int64_t j = 0; j < x.n; j++)
        EXPECT(fabs(x.w[j] - multiple) <= 1e-14 * fabs(multiple), "value %ld is %g", (long)j,
               x.w[j]);
}
END_TEST

static int64_t values_below(const tristar_matrix *p, long double x)
{
    int64_t count = 0;
    long double pivot = 1;
    for (int64_t i = 0; i < p->n; i++) {
        const long double link = i > 0 ? *at(p->a, i - 1, 1) - x * *at(p->b, i - 1, 1) : 0;
        pivot = *at(p->a, i, 0) - x * *at(p->b, i, 0) - link * link / pivot;
        count += pivot < 0;
    }
    return count;
}

/* The lengths fall, rise, or do both, by a factor of up to 1e30. */
START_TEST(graded_meshes_keep_their_small_eigenvalues)
{
    static const double spans[] = {1e-3, 1e-8, 1e-30};
    enum { N = 200 };
    double h[N + 1];
    for (int i = 0; i <= N; i++) {
        const double along[] = {(double)i / N, 1 - (double)i / N, fabs(1 - 2.0 * i / N)};
        h[i] = pow(spans[_i % 3], along[_i / 3]);
    }
    const tristar_matrix p = elements(N, h, 0);
    const struct problem x = solved(&p, NULL, false);
    for (int64_t j = 0; j < N; j++)
        EXPECT(values_below(&p, x.w[j] * (1 - 1e-11L)) <= j &&
                   values_below(&p, x.w[j] * (1 + 1e-11L)) > j,
               "value %ld", (long)j);
}
END_TEST

/* B is the second difference, or its square, with a shift that sets its condition. Both solvers'
 * orthogonality is then a few rounding errors in B, magnified, so only their mean ratio is steady.
 */
START_TEST(an_ill_conditioned_b_does_no_worse_than_in_lapack)
{
    static const double stencils[][3] = {{2, -1, 0}, {6, -4, 1}};
    enum { N = 160, CASES = 12 };
    double product = 1;
    for (int k = 0; k < CASES; k++) {
        const int width = 1 + k % 2;
        const double shift = pow(0.3, 4 + k);
        tristar_matrix *b = toeplitz(N, width, stencils[width - 1]);
        for (int64_t j = 0; j < N; j++)
            *at(b, j, 0) += shift;
        const double condition = pow(4, width) / (shift + pow(M_PI / (N + 1), 2 * width));
        const tristar_matrix p = pencil_of(shaped(RANDOM, N, k % 3, (uint64_t)k), b);
        const struct problem x = solve(&p, chains_with(""), false);
        const struct problem y = by_lapack(&p);
        const struct accuracy ours = measure(&p, x.w, all_of(&x, false));
        const struct accuracy theirs = measure(&p, y.w, all_of(&y, false));
        ck_assert_double_le(ours.residual, 2e-14);
        ck_assert_double_le(ours.orthogonality, DBL_EPSILON * condition);
        product *= ours.orthogonality / theirs.orthogonality;
    }
    ck_assert_double_le(pow(product, 1.0 / CASES), 2);
}
END_TEST

/* B has blocks of two rows that are all but equal, and A has small integers. With all ones, the
 * vectors that B makes long have next to no part in A, and the middle values are 0, 1 and 2. */
START_TEST(long_vectors_do_not_spoil_the_short_ones)
{
    static const double gaps[] = {1e-4, 1e-8, 1e-12};
    const int64_t n = 5 + _i / 3 % 12;
    tristar_matrix *a = toeplitz(n, 1, (const double[]){1, 1});
    tristar_matrix *b = toeplitz(n, 1, (const double[]){1, 0});
    for (int64_t j = 0; j < n; j++) {
        *at(b, j, 1) = j % 2 ? 0 : 1 - gaps[_i % 3];
        for (int k = 0; _i >= 3 && k < 2; k++)
            *at(a, j, k) = round(2 * ts_random_uniform((uint64_t)(2 * (j + 50L * _i) + k)));
    }
    const tristar_matrix p = pencil_of(a, b);
    const struct problem x = solve(&p, NULL, false);
    const struct problem y = by_lapack(&p);
    ck_assert_double_le(measure(&p, x.w, all_of(&x, false)).residual,
                        fmax(2e-14, 5 * measure(&p, y.w, all_of(&y, false)).residual));
    for (int j = 0; _i == 2 && j < 3; j++)
        ck_assert_double_eq_tol(x.w[1 + j], j, 1e-9);
}
END_TEST

/* B = L L^T has pivots of 1 and a condition of 4^n, so its halves are not definite once rounded. */
START_TEST(a_b_that_is_singular_but_for_rounding_gives_numbers)
{
    enum { N = 90 };
    tristar_matrix *b = toeplitz(N, 1 + _i, (const double[]){5, 2, 0});
    *at(b, 0, 0) = 1;
    const tristar_matrix p = pencil_of(shaped(RANDOM, N, 1 + _i, 1), b);
    const struct problem x = solve(&p, chains_with(""), false);
    ck_assert_double_le(measure(&p, x.w, all_of(&x, false)).residual, 1e-13);
}
END_TEST

static int keep_panel(void *q, const tristar_panel *panel)
{
    memcpy((double *)q + panel->first * panel->n, panel->rows,
           (size_t)(panel->count * panel->n) * sizeof(double));
    return 0;
}

static void assert_selections(const tristar_matrix *p, tristar_context *context, const double *all)
{
    double *w = doubles(p->n);
    double *q = doubles(p->n * p->n);
    for (int64_t count = 1; count < p->n - 30; count *= 16) {
        tristar_selection some = {TRISTAR_BY_VALUE, 0, 0, (all[19] + all[20]) / 2,
                                  (all[19 + count] + all[20 + count]) / 2};
        ASSERT_OK(tristar_matrix_count(context, p, some.low, some.high, &some.first, &some.count));
        ck_assert(some.first == 20 && some.count == count);
        const bool row_major = count == 16;
        const int64_t ld = row_major ? count : p->n;
        ASSERT_OK(tristar_matrix_select(context, p, &some, w,
                                        row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, ld));
        ck_assert_double_le(largest_difference(count, w, all + 20), 1e-14 * all[p->n - 1]);
        assert_answer(p, w, (struct vectors){p->n, count, q, ld, row_major, false});
        const int step = row_major ? (int)count : 1;
        ck_assert_double_gt(q[step * cblas_idamax((int)p->n, q, step)], 0);
    }
}

/* X y and X^T y, for a few vectors or many, against the row-major X. */
static void assert_products(const tristar_factorization *f, const struct problem *x, int count)
{
    const int n = (int)x->n;
    const double *y = random_doubles(x->n * count, 2);
    double *found = doubles(x->n * count);
    double *expected = doubles(x->n * count);
    for (int transposed = 0; transposed < 2; transposed++) {
        ASSERT_OK(tristar_factorization_apply(NULL, f,
                                              transposed ? TRISTAR_TRANSPOSE : TRISTAR_NO_TRANSPOSE,
                                              TRISTAR_ROW_MAJOR, count, y, count, found, count));
        cblas_dgemm(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, n, count,
                    n, 1, x->q, n, y, count, 0, expected, count);
        ck_assert_double_le(largest_difference(x->n * count, found, expected), 1e-13);
    }
}

/* Smooth, with a B whose diagonal passes through several powers of two. */
static tristar_matrix smooth_pencil(int64_t n, const int64_t width[2])
{
    const tristar_matrix p = pencil_of(toeplitz(n, width[0], (const double[]){2, -1, 0.1, 0.1}),
                                       toeplitz(n, width[1], (const double[]){3, 0.6, 0.2, -0.1}));
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k <= 3; k++) {
            const double factor = exp((double)(2 * j + k) / (double)n);
            if (k <= width[0])
                *at(p.a, j, k) *= factor;
            if (k <= width[1])
                *at(p.b, j, k) *= factor;
        }
    return p;
}

START_TEST(every_job_has_the_same_x)
{
    static const int64_t kinds[][2] = {{1, 1}, {2, 3}, {1, 0}, {2, 0}};
    enum { N = 340 };
    const tristar_matrix p = smooth_pencil(N, kinds[_i]);
    tristar_context *context = chains_with("hss_threshold=150");
    const struct problem x = solved(&p, context, true);
    double *q = doubles(x.n * N);
    ASSERT_OK(tristar_matrix_stream(context, &p, x.w, N, NULL, keep_panel, q));
    ck_assert_double_eq(largest_difference(x.n * N, q, x.q), 0);
    ASSERT_OK(tristar_matrix_solve(chains_with("hss_threshold=150 execution=starpu task_grain=1"),
                                   &p, x.w, TRISTAR_ROW_MAJOR, q, N));
    ck_assert_double_eq(largest_difference(x.n * N, q, x.q), 0);
    int64_t rows[N];
    for (int i = 0; i < N; i++)
        rows[i] = 100 + i;
    ASSERT_OK(tristar_matrix_solve_rows(context, &p, x.w, 200, rows, TRISTAR_ROW_MAJOR, q, N));
    ck_assert_double_le(largest_difference(200 * x.n, q, x.q + 100 * x.n), 1e-14);
    memset(q, 0, sizeof(double[N][N]));
    for (int64_t i = 0; i < N; i++)
        q[i * N + i] = 1;
    ASSERT_OK(tristar_matrix_accumulate(context, &p, x.w, TRISTAR_ROW_MAJOR, N, q, N));
    ck_assert_double_le(largest_difference(x.n * N, q, x.q), 1e-14);
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_matrix_factor(context, &p, &f));
    ASSERT_OK(tristar_factorization_rows(context, f, 3, rows, TRISTAR_ROW_MAJOR, q, N));
    ck_assert_double_le(largest_difference(3 * x.n, q, x.q + 100 * x.n), 1e-14);
    assert_products(f, &x, 1);
    assert_products(f, &x, 11);
    tristar_factorization_destroy(f);
    assert_selections(&p, context, x.w);
}
END_TEST

START_TEST(an_update_changes_a_and_keeps_b)
{
    static const double scales[] = {1, 1e-200, 1e200};
    enum { N = 70 };
    const double rho = _i % 2 ? 0.75 : -2;
    const tristar_matrix p = pencil_of(shaped(RANDOM, N, 2, 1),
                                       times(scales[_i], dominant(shaped(RANDOM, N, _i, 2), 0.5)));
    const double *v = random_doubles(N, 3);
    tristar_factorization *f = NULL;
    tristar_factorization *updated = NULL;
    ASSERT_OK(tristar_matrix_factor(NULL, &p, &f));
    ASSERT_OK(tristar_factorization_add_rank_one(NULL, f, rho, v, &updated));
    tristar_factorization_destroy(f);
    const struct problem x = {.n = N, .q = doubles((int64_t)N * N)};
    ASSERT_OK(tristar_factorization_vectors(NULL, updated, 0, N, TRISTAR_COL_MAJOR, x.q, N));
    const tristar_matrix sum = pencil_of(zeros(N, N - 1), p.b);
    for (int64_t j = 0; j < N; j++)
        for (int64_t i = j; i < N; i++)
            *at(sum.a, j, i - j) = symmetric_at(p.a, i, j) + rho * v[i] * v[j];
    assert_answer(&sum, tristar_factorization_eigenvalues(updated), all_of(&x, false));
    tristar_factorization_destroy(updated);
}
END_TEST

START_TEST(a_diagonal_b_keeps_filled_rows_and_the_direct_method)
{
    enum { N = 700 };
    const tristar_matrix p = smooth_pencil(N, (const int64_t[]){1, 0});
    tristar_context *context = context_with("relative_ends=1");
    const struct problem x = solved(&p, context, _i);
    ck_assert_double_gt(tristar_context_statistic(context, "filled_share"), 0.6);
    ASSERT_OK(tristar_matrix_select(context, &p, &(tristar_selection){TRISTAR_BY_INDEX, 3, 5, 0, 0},
                                    x.w, _i ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, x.q, N));
    ck_assert_double_eq(tristar_context_statistic(context, "selected_directly"), 1);
    assert_answer(&p, x.w, (struct vectors){N, 5, x.q, N, _i, false});
}
END_TEST

START_TEST(a_wide_pencil_is_reduced)
{
    static const int64_t kinds[][2] = {{40, 40}, {0, 30}, {30, 1}, {30, 0}};
    enum { N = 120 };
    tristar_matrix *a = dominant(shaped(TOEPLITZ, N, kinds[_i][0], 1), 1);
    const tristar_matrix p =
        pencil_of(times(1e-100, a), times(1e100, dominant(shaped(RANDOM, N, kinds[_i][1], 2), 9)));
    tristar_context *context = context_with("");
    const struct problem x = solved(&p, context, _i % 2);
    ck_assert_double_eq(tristar_context_statistic(context, "reduced"), 1);
    assert_selections(&p, context, x.w);
    *at(p.b, 0, 0) *= 1e6;
    solved(&p, context, false);
    ck_assert_double_eq(tristar_context_statistic(context, "reduced"), 0);
}
END_TEST

START_TEST(all_storages_give_the_same_bits)
{
    enum { N = 40 };
    const tristar_matrix p =
        pencil_of(shaped(RANDOM, N, 1, 1), dominant(shaped(RANDOM, N, 1, 2), 1));
    double d[N];
    double e[N - 1];
    double upper[N][4];
    for (int64_t j = 0; j < N; j++) {
        d[j] = *at(p.a, j, 0);
        if (j > 0)
            e[j - 1] = *at(p.a, j - 1, 1);
        memcpy(upper[j],
               (const double[]){j > 1 ? 0 : NAN, j > 0 ? *at(p.b, j - 1, 1) : NAN, *at(p.b, j, 0),
                                NAN},
               sizeof *upper);
    }
    const tristar_matrix a = symmetric_tridiagonal(N, d, e);
    const tristar_matrix b = {TRISTAR_UPPER_BAND, N, .kd = 2, .ab = upper[0], .ldab = 4};
    const tristar_matrix other = pencil_of(&a, &b);
    ck_assert_double_eq(
        largest_difference((int64_t)N * N, solve(&other, NULL, false).q, solved(&p, NULL, false).q),
        0);
}
END_TEST

START_TEST(a_b_that_is_not_definite_is_named_by_its_row)
{
    enum { N = 50 };
    const int64_t width = _i / 3;
    const tristar_matrix p =
        pencil_of(shaped(RANDOM, N, 1, 1), dominant(shaped(RANDOM, N, width, 2), 1));
    *at(p.b, 41, 0) = -1;
    *at(p.b, 37, 0) = _i % 3 == 0 ? 0 : -1e-300;
    if (_i % 3 == 2 && width > 0) {
        *at(p.b, 37, 0) = 1;
        *at(p.b, 37 - width, width) = 1e300;
    }
    double w[N] = {0};
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &p, w), TRISTAR_ERROR_NOT_DEFINITE, "row 37");
    ck_assert(tristar_last_error_row() == 37 && w[0] == 0);
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, NULL, w), TRISTAR_ERROR_ARGUMENT, "NULL");
    ck_assert_int_eq(tristar_last_error_row(), -1);
}
END_TEST

START_TEST(bad_input_is_named)
{
    enum { N = 20 };
    double w[2 * N] = {0};
    const tristar_matrix *one = toeplitz(N, 1, (const double[]){1, 0.25});
#define ASSERT_REFUSED(a_, b_, status, words)                                                      \
    ASSERT_FAILS(tristar_matrix_eigenvalues(                                                       \
                     NULL, &(tristar_matrix){TRISTAR_PENCIL, N, .a = (a_), .b = (b_)}, w),         \
                 status, words)
    ASSERT_REFUSED(one, NULL, TRISTAR_ERROR_ARGUMENT, "B is NULL");
    ASSERT_REFUSED(zeros(N - 1, 1), one, TRISTAR_ERROR_ARGUMENT, "A, the order is 19, not 20");
    ASSERT_REFUSED(one, times(NAN, one), TRISTAR_ERROR_NOT_FINITE, "B, ab[0]");
    ASSERT_REFUSED(toeplitz(N, 1, (const double[]){1, 0}), toeplitz(N, 1, (const double[]){1, 1}),
                   TRISTAR_ERROR_NOT_DEFINITE, "row 1 ");
    ASSERT_REFUSED(times(1e200, one), times(1e-200, one), TRISTAR_ERROR_OVERFLOW, "beyond");
    ASSERT_REFUSED(toeplitz(N, 0, &(double){1e308}), one, TRISTAR_ERROR_OVERFLOW, "beyond");
    const tristar_structure others[] = {TRISTAR_PENCIL, TRISTAR_UNSYMMETRIC_TRIDIAGONAL};
    for (int k = 0; k < COUNT(others); k++) {
        const tristar_matrix other = {others[k], N, .d = w, .e = w};
        ASSERT_REFUSED(&other, one, TRISTAR_ERROR_ARGUMENT,
                       "must be a symmetric or Hermitian band");
    }
    const tristar_matrix empty = {TRISTAR_LOWER_BAND, .ldab = 1};
    ASSERT_OK(tristar_matrix_eigenvalues(
        NULL, &(tristar_matrix){TRISTAR_PENCIL, .a = &empty, .b = &empty}, NULL));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("pencils");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, pencils_of_any_shape, 0, VARIANTS);
    tcase_add_loop_test(all, toeplitz_pairs_have_their_closed_form, 0, 6);
    tcase_add_test(all, a_banded_pair_has_its_closed_form);
    tcase_add_loop_test(all, large_merges_keep_the_bounds, 0, 4);
    tcase_add_loop_test(all, a_multiple_of_b_has_one_eigenvalue, 0, 10);
    tcase_add_loop_test(all, graded_meshes_keep_their_small_eigenvalues, 0, 9);
    tcase_add_loop_test(all, long_vectors_do_not_spoil_the_short_ones, 0, 72);
    tcase_add_test(all, an_ill_conditioned_b_does_no_worse_than_in_lapack);
    tcase_add_loop_test(all, a_b_that_is_singular_but_for_rounding_gives_numbers, 0, 2);
    tcase_add_loop_test(all, every_job_has_the_same_x, 0, 4);
    tcase_add_loop_test(all, an_update_changes_a_and_keeps_b, 0, 3);
    tcase_add_loop_test(all, a_diagonal_b_keeps_filled_rows_and_the_direct_method, 0, 2);
    tcase_add_loop_test(all, a_wide_pencil_is_reduced, 0, 4);
    tcase_add_test(all, all_storages_give_the_same_bits);
    tcase_add_loop_test(all, a_b_that_is_not_definite_is_named_by_its_row, 0, 9);
    tcase_add_test(all, bad_input_is_named);
    return suite;
}
