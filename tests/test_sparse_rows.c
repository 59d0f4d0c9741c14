/* The rows of Z that pick rows of Q in the drop-in's dsteqr, and the call that refines them. */
#include "tests/graded.h"

void dsteqr_(const char *compz, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, int *info, size_t);

enum { N = 420 };

/* The last row, as dorgtr leaves it, and a multiple of the first. The others are dense or zero. */
START_TEST(both_ends_keep_their_tiny_entries)
{
    struct problem p = family("hermite", N);
    for (int i = 0; i < N - 1; i++)
        p.e[i] = sqrt(1 + fmin(i, N - 2 - i)) + i * 1e-3;
    double *z = _i ? random_doubles((int64_t)N * N, 1) : doubles((int64_t)N * N);
    for (int64_t j = 0; j < N; j++) {
        z[5 + j * N] = j == 0 ? -8 : 0;
        z[N - 1 + j * N] = j == N - 1;
    }
    int info = -1;
    memcpy(p.w, p.d, N * sizeof *p.w);
    dsteqr_("V", &(int){N}, p.w, memcpy(doubles(N), p.e, (N - 1) * sizeof *p.e), z, &(int){N}, NULL,
            &info, 1);
    ck_assert_int_eq(info, 0);
    for (int64_t j = 0; j < N; j += 11) {
        const long double *exact = exact_vector(&p, exact_value(&p, j));
        const double first = (double)(z[5 + j * N] / exact[0] / -8);
        ck_assert_double_eq_tol(fabs(first), 1, 1e-11);
        ck_assert_double_eq_tol((double)(z[N - 1 + j * N] / exact[N - 1]), first, 1e-11);
    }
    ck_assert_double_lt(fabs(z[N - 1]), 1e-30);
}
END_TEST

/* Q is written over Z, which must come back for LAPACK to take the call. */
START_TEST(a_failure_leaves_z_as_it_was)
{
    const struct problem p = family("legendre", N);
    double *z = doubles((int64_t)N * N);
    for (int64_t i = 0; i < N; i++)
        z[i + (7 * i + 3) % N * N] = z[i + i * N] = (double)i - 9;
    const double *before = memcpy(doubles((int64_t)N * N), z, sizeof *z * N * N);
    int info = -1;
    setenv("TRISTAR_TRACE", "/dev/null/unwritable", 1);
    dsteqr_("V", &(int){N}, p.d, p.e, z, &(int){N}, NULL, &info, 1);
    ck_assert_int_eq(info, N - 1);
    ck_assert_double_eq(largest_difference((int64_t)N * N, z, before), 0);
}
END_TEST

START_TEST(the_ends_of_a_factorizations_vectors_can_be_refined)
{
    enum { WANTED = 3 };
    const struct problem p = family("hermite", 150);
    const tristar_layout layout = _i ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
    const int64_t ld = _i ? WANTED : p.n;
    double *q = doubles(p.n * WANTED);
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_factor(NULL, p.n, p.d, p.e, &f));
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 0, WANTED, layout, q, ld));
    memcpy(p.w, tristar_factorization_eigenvalues(f), WANTED * sizeof *p.w);
    tristar_factorization_destroy(f);
    ASSERT_OK(tristar_refine_ends(NULL, p.n, p.d, p.e, WANTED, p.w, layout, q, ld));
    for (int64_t j = 0; j < WANTED; j++) {
        const long double exact = exact_vector(&p, exact_value(&p, j))[0];
        ck_assert_double_eq_tol((double)fabsl(q[_i ? j : j * ld] / exact), 1, 1e-12);
    }
    ASSERT_FAILS(tristar_refine_ends(NULL, p.n, p.d, p.e, WANTED, NULL, layout, q, ld),
                 TRISTAR_ERROR_ARGUMENT, "w is NULL");
    q[1] = NAN;
    ASSERT_FAILS(tristar_refine_ends(NULL, p.n, p.d, p.e, WANTED, p.w, layout, q, ld),
                 TRISTAR_ERROR_NOT_FINITE, "NaN");
}
END_TEST

Suite *test_suite(void)
{
    setenv("TRISTAR_PASS_ON", "0", 1);
    Suite *suite = suite_create("sparse rows");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, both_ends_keep_their_tiny_entries, 0, 2);
    tcase_add_test(all, a_failure_leaves_z_as_it_was);
    tcase_add_loop_test(all, the_ends_of_a_factorizations_vectors_can_be_refined, 0, 2);
    return suite;
}
