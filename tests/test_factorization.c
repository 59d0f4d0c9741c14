/* Q in factored form, against the Q that a solve expands; and rank-one problems. */
#include "tests/support.h"

#include <cblas.h>

static tristar_factorization *f;

static void destroy(void)
{
    tristar_factorization_destroy(f);
    f = NULL;
}

static struct problem factored(int index, const char *settings)
{
    struct problem p = index % 3 ? family(family_name(index % 8), 1203) : hard_problem(index, 1203);
    solve_problem(&p, settings);
    ASSERT_OK(tristar_factor(context_with(settings), p.n, p.d, p.e, &f));
    ck_assert_int_eq(tristar_factorization_order(f), p.n);
    ck_assert_double_eq(largest_difference(p.n, p.w, tristar_factorization_eigenvalues(f)), 0);
    return p;
}

START_TEST(products)
{
    const char *settings = variant(_i % VARIANTS) ? variant(_i % VARIANTS) : "";
    const struct problem p = factored(_i, settings);
    const int n = (int)p.n;
    const int m = _i < 12 ? 1 + 13 * _i : 1 + _i % 5;
    const int64_t size = p.n * m;
    for (int way = 0; way < 4; way++) {
        const bool row_major = way % 2;
        const bool transposed = way / 2;
        const int ld = row_major ? m : n;
        double *x = random_doubles(size, 1);
        double *y = _i % 2 ? x : doubles(size);
        double *expected = doubles(size);
        cblas_dgemm(row_major ? CblasRowMajor : CblasColMajor,
                    transposed != row_major ? CblasTrans : CblasNoTrans, CblasNoTrans, n, m, n, 1,
                    p.q, n, x, ld, 0, expected, ld);
        ASSERT_OK(tristar_factorization_apply(
            context_with(settings), f, transposed ? TRISTAR_TRANSPOSE : TRISTAR_NO_TRANSPOSE,
            row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, m, x, ld, y, ld));
        ck_assert_double_le(largest_difference(size, y, expected), 5e-14);
    }
}
END_TEST

START_TEST(rows_vectors_and_updates)
{
    const struct problem p = factored(_i, "");
    const int64_t rows[] = {p.n - 1, 0, 600, 0};
    double *q = doubles(150 * p.n);
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 500, 150, TRISTAR_COL_MAJOR, q, p.n));
    ck_assert_double_le(largest_difference(150 * p.n, q, p.q + 500 * p.n), 1e-14);
    ASSERT_OK(tristar_factorization_rows(NULL, f, 4, rows, TRISTAR_ROW_MAJOR, q, p.n));
    double *z = doubles(4 * p.n);
    for (int i = 0; i < 4; i++)
        z[i * p.n + rows[i]] = 1;
    ASSERT_OK(tristar_factorization_update(NULL, f, TRISTAR_ROW_MAJOR, 4, z, p.n));
    for (int64_t k = 0; k < 4 * p.n; k++) {
        const double expected = p.q[rows[k / p.n] + k % p.n * p.n];
        EXPECT(fabs(q[k] - expected) < 1e-14 && fabs(z[k] - expected) < 1e-14, "entry %ld",
               (long)k);
    }
}
END_TEST

START_TEST(interior_vectors_of_a_long_chain)
{
    const struct problem p = family("toeplitz", 60000);
    double *q = doubles(16 * p.n);
    ASSERT_OK(tristar_factor(NULL, p.n, p.d, p.e, &f));
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 29990, 16, TRISTAR_ROW_MAJOR, q, 16));
    assert_pairs_accurate(&(struct eigenpairs){p.n, 16, p.d, p.e,
                                               tristar_factorization_eigenvalues(f) + 29990, q, 16,
                                               true},
                          "interior vectors");
}
END_TEST

START_TEST(selections)
{
    int64_t first = -1;
    int64_t count = -1;
    double q[9];
    ASSERT_OK(tristar_factor(NULL, 3, (double[]){3, 1, 2}, (double[]){0, 0}, &f));
    ASSERT_OK(tristar_factorization_range(f, 1, 3, &first, &count));
    ck_assert(first == 1 && count == 2);
    ASSERT_OK(tristar_factorization_range(f, 5, INFINITY, &first, &count));
    ck_assert(first == 3 && count == 0);
    ASSERT_OK(tristar_factorization_vectors(NULL, f, first, count, TRISTAR_COL_MAJOR, NULL, 3));
    ASSERT_FAILS(tristar_factorization_range(f, 2, 1, &first, &count), TRISTAR_ERROR_ARGUMENT,
                 "ascend");
    ASSERT_FAILS(tristar_factorization_vectors(NULL, f, 2, 2, TRISTAR_COL_MAJOR, q, 3),
                 TRISTAR_ERROR_ARGUMENT, "the order is 3");
    ASSERT_FAILS(tristar_factorization_rows(NULL, f, 1, (int64_t[]){3}, TRISTAR_ROW_MAJOR, q, 3),
                 TRISTAR_ERROR_ARGUMENT, "rows[0] is 3");
}
END_TEST

/* Unsorted and repeated poles, zeros in z, either sign of rho, and any scale. */
START_TEST(rank_one_problems)
{
    static const int64_t sizes[] = {0, 1, 2, 31, 700};
    static const double rhos[] = {1, -1, 0, 1e-9, -1e12, 1e-280, -1e280};
    const int64_t n = sizes[_i % COUNT(sizes)];
    const double rho = rhos[_i % COUNT(rhos)];
    double *d = random_doubles(n, (uint64_t)_i);
    double *z = random_doubles(n, (uint64_t)_i + 100);
    for (int64_t i = 0; _i % 2 && i < n; i++) {
        d[i] = round(d[i] * 50) * (_i % 3 ? 1 : rho);
        z[i] = i % 5 ? pow(z[i], 9) : 0;
    }
    ASSERT_OK(tristar_factor_rank_one(NULL, n, d, z, rho, &f));
    assert_rank_one_accurate(n, d, z, rho, f);
}
END_TEST

/* The dense matrix keeps track of the updates. */
static void assert_factors(int n, const double *a, const double *q, const double *w, double bound)
{
    double *product = doubles((int64_t)n * n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, q, n, 0, product, n);
    for (int64_t j = 0; j < n; j++) {
        cblas_daxpy(n, -w[j], q + j * n, 1, product + j * n, 1);
        EXPECT(cblas_dnrm2(n, product + j * n, 1) <= bound * fmax(-w[0], w[n - 1]),
               "residual of vector %ld", (long)j);
    }
    double orthogonality = 1;
    ck_assert(
        orthogonality_measure(&(struct vectors){n, n, q, n, false, false}, n, &orthogonality));
    ck_assert_double_le(orthogonality, bound);
}

/* Dense vectors, impurities and zeros, with either sign. Each old factorization goes at once,
 * and the first may be a rank-one problem. */
START_TEST(chains_of_updates)
{
    static const int orders[] = {1, 9, 100, 530};
    const int n = orders[_i % COUNT(orders)];
    const struct problem p =
        _i % 3 ? family(family_name(_i % 8), n) : hard_problem((uint64_t)_i, n);
    tristar_context *context = context_with(variant(_i % VARIANTS) ? variant(_i % VARIANTS) : "");
    double *a = doubles((int64_t)n * n);
    double *q = doubles((int64_t)n * n);
    cblas_dcopy(n, p.d, 1, a, n + 1);
    cblas_dcopy(n - 1, p.e, 1, a + 1, n + 1);
    cblas_dcopy(n - 1, p.e, 1, a + n, n + 1);
    if (_i % 5 == 1)
        memset(a, 0, (size_t)n * (size_t)n * sizeof *a);
    ASSERT_OK(_i % 5 == 1 ? tristar_factor_rank_one(context, n, a, a, 0, &f)
                          : tristar_factor(context, n, p.d, p.e, &f));
    for (int k = 0; k < 7; k++) {
        double *v = k % 3 ? doubles(n) : random_doubles(n, (uint64_t)k);
        v[k * 77 % n] = k != 4;
        const double rho = (k % 2 ? 0.7 : -2) / (k % 3 ? 1 : n);
        tristar_factorization *old = f;
        ASSERT_OK(tristar_factorization_updated(context, old, rho, v, &f));
        tristar_factorization_destroy(old);
        cblas_dger(CblasColMajor, n, n, rho, v, 1, v, 1, a, n);
    }
    ASSERT_OK(tristar_factorization_vectors(context, f, 0, n, TRISTAR_COL_MAJOR, q, n));
    assert_factors(n, a, q, tristar_factorization_eigenvalues(f), 2e-14);
    /* The identity, above enough rows of zeros for subtrees to be flattened. */
    const int m = n > 500 ? n : 4 * n;
    double *z = doubles((int64_t)m * n);
    cblas_dcopy(n, &(const double){1}, 0, z, m + 1);
    ASSERT_OK(tristar_factorization_update(context, f, TRISTAR_COL_MAJOR, m, z, m));
    for (int64_t j = 0; j < n; j++)
        cblas_dcopy(n, z + j * m, 1, q + j * n, 1);
    assert_factors(n, a, q, tristar_factorization_eigenvalues(f), 2e-14);
}
END_TEST

START_TEST(an_update_leaves_the_old_factorization_valid)
{
    const struct problem p = factored(1, "");
    tristar_factorization *updated = NULL;
    ASSERT_FAILS(tristar_factorization_updated(NULL, f, NAN, p.e, &updated),
                 TRISTAR_ERROR_NOT_FINITE, "rho");
    ASSERT_FAILS(tristar_factorization_updated(NULL, f, 1, NULL, &updated), TRISTAR_ERROR_ARGUMENT,
                 "v is NULL");
    ASSERT_OK(tristar_factorization_updated(NULL, f, -3, p.e, &updated));
    ck_assert_double_lt(tristar_factorization_eigenvalues(updated)[0], p.w[0]);
    tristar_factorization_destroy(updated);
    double *q = doubles(p.n);
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 0, 1, TRISTAR_COL_MAJOR, q, p.n));
    ck_assert_double_eq(largest_difference(p.n, p.w, tristar_factorization_eigenvalues(f)), 0);
    ck_assert_double_le(largest_difference(p.n, q, p.q), 1e-14);
}
END_TEST

/* Enough rows to flatten subtrees, and a split, whose first part ends before the second is loaded.
 */
START_TEST(an_update_of_many_rows_is_the_product)
{
    enum { N = 610, M = 900 };
    struct problem p = family("legendre", N);
    p.e[250] *= _i;
    solve_problem(&p, "");
    double *z = random_doubles((int64_t)M * N, 1);
    double *expected = doubles((int64_t)M * N);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, M, N, N, 1, z, M, p.q, N, 0, expected,
                M);
    tristar_context *context = context_with("");
    ASSERT_OK(tristar_update(context, N, p.d, p.e, p.w, TRISTAR_COL_MAJOR, M, z, M));
    ck_assert_double_le(largest_difference((int64_t)M * N, z, expected), 5e-14);
    ck_assert_double_le(tristar_context_statistic(context, "flops") / M / N, 1000);
}
END_TEST

/* The same rounding errors recur, so they grow as fast as they can. */
START_TEST(a_vector_added_and_removed_in_turn)
{
    enum { N = 300 };
    const struct problem p = family(family_name(_i), N);
    const double *v = random_doubles(N, (uint64_t)_i);
    double *q = doubles(p.n * p.n);
    ASSERT_OK(tristar_factor(NULL, N, p.d, p.e, &f));
    const double rho = tristar_factorization_eigenvalues(f)[N - 1] / N;
    for (int k = 1; k <= 256; k++) {
        tristar_factorization *old = f;
        ASSERT_OK(tristar_factorization_updated(NULL, old, k % 2 ? rho : -rho, v, &f));
        tristar_factorization_destroy(old);
        if (k != 20 && k != 256)
            continue;
        struct accuracy measured;
        ASSERT_OK(tristar_factorization_vectors(NULL, f, 0, N, TRISTAR_COL_MAJOR, q, N));
        ck_assert(accuracy_measure(
            &(struct eigenpairs){N, N, p.d, p.e, tristar_factorization_eigenvalues(f), q, N, false},
            N, &measured));
        ck_assert_double_le(measured.residual, k * 2e-16);
        ck_assert_double_le(measured.orthogonality, k * 2e-15);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("factorization");
    TCase *all = test_case(suite, "all");
    tcase_add_checked_fixture(all, NULL, destroy);
    tcase_add_loop_test(all, products, 0, 21);
    tcase_add_loop_test(all, rows_vectors_and_updates, 0, 8);
    tcase_add_test(all, interior_vectors_of_a_long_chain);
    tcase_add_test(all, selections);
    tcase_add_loop_test(all, rank_one_problems, 0, 70);
    tcase_add_loop_test(all, chains_of_updates, 0, 18);
    tcase_add_test(all, an_update_leaves_the_old_factorization_valid);
    tcase_add_loop_test(all, an_update_of_many_rows_is_the_product, 0, 2);
    tcase_add_loop_test(all, a_vector_added_and_removed_in_turn, 0, 8);
    return suite;
}
