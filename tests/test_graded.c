/* Relative accuracy: small eigenvalues, on continuous entries. */
#include "tests/graded.h"
#include "verify/lapack.h"

#include <float.h>

START_TEST(every_grading_by_every_variant)
{
    static const double decades[] = {8, 40, 185};
    struct problem p =
        graded_problem(_i % GRADINGS, decades[_i / GRADINGS % 3], 40 + 9 * _i, (uint64_t)_i);
    for (int v = 0; v < VARIANTS; v++)
        if (variant(v)) {
            solve_problem(&p, variant(v));
            assert_accurate(&p, variant(v));
            assert_relatively_accurate(&p, 0, p.n, p.w, 3e-13);
        }
}
END_TEST

static int keep_values(void *w, const tristar_panel *panel)
{
    memcpy(w, panel->eigenvalues, (size_t)panel->n * sizeof(double));
    return 0;
}

/* The grading is gentle enough for large merges, and so for HSS forms and multipole sums. */
START_TEST(every_route_at_a_large_order)
{
    const struct problem p = graded_problem(_i, 22, 5000, 0);
    tristar_context *context = context_with("hss_threshold=100");
    ASSERT_OK(tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w));
    assert_relatively_accurate(&p, 0, p.n, p.w, 1e-12);
    double *streamed = doubles(p.n);
    ASSERT_OK(
        tristar_stream(context, p.n, p.d, p.e, doubles(p.n), 300, NULL, keep_values, streamed));
    ck_assert_double_eq(largest_difference(p.n, streamed, p.w), 0);
    ck_assert(_i == ERRATIC || tristar_context_statistic(context, "hss_merges") > 0);
    tristar_factorization *f = NULL;
    double *q = doubles(p.n);
    ASSERT_OK(tristar_factor(NULL, p.n, p.d, p.e, &f));
    ASSERT_OK(tristar_factorization_vectors(NULL, f, 0, 1, TRISTAR_COL_MAJOR, q, p.n));
    tristar_factorization_destroy(f);
    double *selected = doubles(p.n);
    ASSERT_OK(tristar_select(NULL, p.n, p.d, p.e,
                             &(tristar_selection){TRISTAR_BY_INDEX, 0, 1, 0, 0}, p.w,
                             TRISTAR_COL_MAJOR, selected, p.n));
    for (int64_t i = 0; i < p.n; i++)
        EXPECT(fabs(fabs(q[i]) - fabs(selected[i])) < 1e-12, "entry %ld", (long)i);
}
END_TEST

START_TEST(small_eigenvalues_have_their_vectors)
{
    struct problem p = graded_problem(_i % ERRATIC, 30, 120, (uint64_t)_i / ERRATIC);
    solve_problem(&p, "hss_threshold=16 leaf_size=8 multipole_threshold=0");
    for (int64_t j = 1; j + 1 < p.n; j++) {
        const double gap = fmin(p.w[j] - p.w[j - 1], p.w[j + 1] - p.w[j]) / fabs(p.w[j]);
        const double error = distance_to_exact(&p, j, p.q + j * p.n);
        EXPECT(error * fmin(gap, 1) <= 3e-14, "vector %ld is off by %g", (long)j, error);
    }
}
END_TEST

/* Neither is dominant, so both have nearly singular halves, and need not keep small values. */
START_TEST(other_graded_matrices_keep_the_bounds)
{
    struct problem p = graded_problem(_i % GRADINGS, _i % 3 ? 185 : 300, 120 + _i, 0);
    for (int64_t i = 0; i < p.n; i++)
        p.d[i] *= _i % 2 ? 0 : 0.01;
    solve_problem(&p, variant(_i % 4));
    assert_accurate(&p, "not dominant");
}
END_TEST

START_TEST(graded_rank_one)
{
    const struct problem p = graded_problem(_i % ERRATIC, 60, 500, 0);
    double *z = doubles(p.n);
    for (int64_t i = 0; i < p.n; i++)
        z[i] = _i < ERRATIC ? sqrt(p.d[i]) : 1e8;
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_factor_rank_one(NULL, p.n, p.d, z, 1, &f));
    assert_rank_one_accurate(p.n, p.d, z, 1, f);
    assert_roots_relatively_accurate(p.n, p.d, z, 1, tristar_factorization_eigenvalues(f), 3e-14);
    tristar_factorization_destroy(f);
}
END_TEST

/* The largest relative errors in the values, and in the entries that do not underflow. */
static void relative_errors(const struct problem *p, const double *w, const double *q,
                            double *errors)
{
    errors[0] = errors[1] = 0;
    for (int64_t j = 0; j < p->n; j++) {
        const long double value = exact_value(p, j);
        const long double *exact = exact_vector(p, value);
        errors[0] = worse(errors[0], (double)fabsl(w[j] / value - 1));
        for (int64_t i = 0; i < p->n; i++)
            if (fabsl(exact[i]) > 1e-290)
                errors[1] = worse(errors[1], (double)fabsl(fabsl(q[i + j * p->n] / exact[i]) - 1));
    }
}

START_TEST(tiny_orders_are_no_worse_than_qr)
{
    static const double decades[] = {1, 12, 280};
    const int n = 2 + _i % 12 * 2 + (_i % 5 != 0);
    const struct problem p = graded_problem(_i % GRADINGS, decades[_i % 3], n, (uint64_t)_i);
    if (_i % 5 == 0)
        memset(p.d, 0, (size_t)n * sizeof *p.d);
    double errors[3][2];
    for (int solver = 0; solver < 3; solver++) {
        double *e = memcpy(doubles(n), p.e, (size_t)n * sizeof *e);
        double *q = doubles((int64_t)n * n);
        int info = 0;
        memcpy(p.w, p.d, (size_t)n * sizeof *p.w);
        for (int64_t i = 0; i < n; i++)
            q[i * n + i] = 1;
        if (solver == 0)
            dstedc_("I", &n, p.w, e, q, &n, doubles(64), &(int){64}, &(int){0}, &(int){1}, &info,
                    1);
        else
            ASSERT_OK(tristar_dstedc(TRISTAR_COL_MAJOR, " IV"[solver], n, p.w, e, q, n));
        relative_errors(&p, p.w, q, errors[solver]);
        if (solver > 0)
            assert_pairs_accurate(&(struct eigenpairs){n, n, p.d, p.e, p.w, q, n, false}, "tiny");
        for (int k = 0; k < 2; k++)
            EXPECT(!(errors[solver][k] > fmax(errors[0][k], DBL_EPSILON)),
                   "%s: %g, and LAPACK's %g", k ? "entries" : "values", errors[solver][k],
                   errors[0][k]);
    }
    memcpy(p.w, p.d, (size_t)n * sizeof *p.w);
    ASSERT_OK(tristar_dstedc(TRISTAR_COL_MAJOR, 'N', n, p.w, p.e, NULL, 1));
    assert_relatively_accurate(&p, 0, n, p.w, 2 * DBL_EPSILON);
}
END_TEST

START_TEST(tiny_orders_with_clusters_keep_the_bounds)
{
    for (int n = 1; n <= 25; n++) {
        struct problem p =
            _i < 8 ? family(family_name(_i), n) : hard_problem((uint64_t)_i * 25 + n, n);
        p.q = doubles(p.n * p.n);
        memcpy(p.w, p.d, (size_t)n * sizeof *p.w);
        ASSERT_OK(tristar_dstedc(TRISTAR_COL_MAJOR, 'I', n, p.w, p.e, p.q, n));
        assert_accurate(&p, "tiny");
    }
}
END_TEST

/* In a few of these, the secular function cancels to rounding error around a light pole. */
START_TEST(wild_zero_diagonals_keep_the_bounds)
{
    for (uint64_t k = 0; k < 2000; k++) {
        struct problem p = family("clement", 5 + _i);
        const double *exponent = random_doubles(p.n, 10 * k + (uint64_t)_i);
        for (int64_t i = 0; i + 1 < p.n; i++)
            p.e[i] = pow(10, -230 * fabs(exponent[i]));
        solve_problem(&p, "");
        assert_accurate(&p, "wild");
        test_cleanup();
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("graded");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, every_grading_by_every_variant, 0, 3 * GRADINGS);
    tcase_add_loop_test(all, every_route_at_a_large_order, 0, ERRATIC + 1);
    tcase_add_loop_test(all, small_eigenvalues_have_their_vectors, 0, 2 * ERRATIC);
    tcase_add_loop_test(all, other_graded_matrices_keep_the_bounds, 0, 4 * GRADINGS);
    tcase_add_loop_test(all, wild_zero_diagonals_keep_the_bounds, 0, 10);
    tcase_add_loop_test(all, graded_rank_one, 0, 2 * ERRATIC);
    tcase_add_loop_test(all, tiny_orders_are_no_worse_than_qr, 0, 60);
    tcase_add_loop_test(all, tiny_orders_with_clusters_keep_the_bounds, 0, 30);
    return suite;
}
