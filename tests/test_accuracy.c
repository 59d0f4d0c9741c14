/* The accuracy bounds, on every family and on seeded hard matrices. */
#include "tests/support.h"
#include "verify/lapack.h"

enum { FAMILIES = 8, HARD_PROBLEMS = 40 };

START_TEST(families_at_awkward_sizes)
{
    /* Around the leaf, the fused subtree, the panel, and the HSS and multipole thresholds. */
    static const int64_t sizes[] = {0,   1,   2,   3,   16,  17,  33,  64,  65,  97,
                                    256, 257, 339, 340, 341, 399, 400, 769, 1031};
    const char *settings = variant(_i % VARIANTS);
    for (int s = 0; settings && s < COUNT(sizes); s++) {
        struct problem p = family(family_name(_i / VARIANTS), sizes[s]);
        solve_problem(&p, settings);
        assert_accurate(&p, settings);
    }
}
END_TEST

START_TEST(extreme_scales)
{
    static const double scales[] = {1e-290, 1e290};
    for (int s = 0; s < 4; s++) {
        struct problem p = family(family_name(_i), 523);
        for (int64_t i = 0; i < p.n; i++) {
            p.d[i] *= scales[s % 2];
            p.e[i] *= scales[s % 2];
        }
        solve_problem(&p, variant(s / 2));
        assert_accurate(&p, family_name(_i));
    }
}
END_TEST

START_TEST(blocks_keep_their_own_scale)
{
    struct problem p = family("toeplitz", 200);
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] *= i < 100 ? 1e-200 : 1e200;
        p.e[i] *= i < 99 ? 1e-200 : i == 99 ? 0 : 1e200;
    }
    solve_problem(&p, "");
    for (int64_t j = 0; j < 100; j++)
        ck_assert_double_eq_tol(p.w[j] * 1e200, 2 - 2 * cos(M_PI * (double)(j + 1) / 101), 1e-14);
}
END_TEST

START_TEST(hard_matrices)
{
    struct problem p = hard_problem((uint64_t)_i, 50 + 23 * _i);
    for (int v = 0; v < VARIANTS; v++)
        if (variant(v)) {
            solve_problem(&p, variant(v));
            assert_accurate(&p, variant(v));
        }
}
END_TEST

START_TEST(toeplitz_has_its_closed_form)
{
    struct problem p = family("toeplitz", 1500);
    solve_problem(&p, "");
    const double step = M_PI / (double)(p.n + 1);
    for (int64_t j = 0; j < p.n; j++) {
        EXPECT(fabs(p.w[j] - (2 - 2 * cos(step * (double)(j + 1)))) < 1e-14, "value %ld", (long)j);
        for (int64_t i = 0; i < p.n; i++) {
            const double angle = step * (double)((i + 1) * (j + 1) % (p.n + 1));
            EXPECT(fabs(fabs(p.q[i + j * p.n]) - sqrt(2 * step / M_PI) * sin(angle)) < 1e-11,
                   "entry (%ld, %ld)", (long)i, (long)j);
        }
    }
}
END_TEST

START_TEST(values_agree_with_lapack)
{
    const struct problem p = _i < FAMILIES ? family(family_name(_i), 3000) : hard_problem(_i, 3000);
    ASSERT_OK(tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w));
    int info = -1;
    dsterf_(&(int){(int)p.n}, p.d, p.e, &info);
    ck_assert_int_eq(info, 0);
    /* The allowance is for dsterf, whose error grows with the order. */
    ck_assert_double_le(largest_difference(p.n, p.w, p.d),
                        1e-13 * fmax(fabs(p.w[0]), fabs(p.w[p.n - 1])));
}
END_TEST

START_TEST(clement_has_integer_values)
{
    const struct problem p = family("clement", 200000);
    ASSERT_OK(tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w));
    for (int64_t j = 0; j < p.n; j++)
        p.d[j] = (double)(2 * j + 1 - p.n);
    ck_assert_double_le(largest_difference(p.n, p.w, p.d), 2e-14 * (double)(p.n - 1));
}
END_TEST

/* Rounding in Löwner's product shows first in the last eigenvectors, if the poles are evenly
 * spaced. */
START_TEST(the_last_vectors_of_clement_are_orthogonal)
{
    enum { LAST = 16, ORDERS = 6 };
    double mean = 0;
    for (int64_t k = 0; k < ORDERS; k++) {
        const struct problem p = family("clement", 15000 + 1000 * k);
        double *q = doubles(LAST * p.n);
        tristar_factorization *f = NULL;
        ASSERT_OK(tristar_factor(NULL, p.n, p.d, p.e, &f));
        ASSERT_OK(
            tristar_factorization_vectors(NULL, f, p.n - LAST, LAST, TRISTAR_COL_MAJOR, q, p.n));
        const double *w = tristar_factorization_eigenvalues(f) + p.n - LAST;
        struct accuracy measured;
        ck_assert(accuracy_measure(&(struct eigenpairs){p.n, LAST, p.d, p.e, w, q, p.n, false},
                                   LAST, &measured));
        mean += measured.orthogonality / ORDERS;
        tristar_factorization_destroy(f);
    }
    ck_assert_double_le(mean, 6e-15);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("accuracy");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, families_at_awkward_sizes, 0, FAMILIES * VARIANTS);
    tcase_add_loop_test(all, extreme_scales, 0, FAMILIES);
    tcase_add_test(all, blocks_keep_their_own_scale);
    tcase_add_loop_test(all, hard_matrices, 0, HARD_PROBLEMS);
    tcase_add_test(all, toeplitz_has_its_closed_form);
    tcase_add_loop_test(all, values_agree_with_lapack, 0, 2 * FAMILIES);
    tcase_add_test(all, clement_has_integer_values);
    tcase_add_test(all, the_last_vectors_of_clement_are_orthogonal);
    return suite;
}
