/* Many problems of one order. */
#include "tests/support.h"

START_TEST(each_is_solved_in_its_place)
{
    const int64_t problems = 200;
    const int64_t n = 17;
    const int64_t count = _i ? 3 : n;
    const double *d = random_doubles(problems * n, 1);
    const double *e = random_doubles(problems * (n - 1), 2);
    double *w = doubles(problems * count);
    double *q = doubles(problems * n * count);
    tristar_context *context = context_with("execution=starpu");
    const tristar_selection some = {.by = TRISTAR_BY_INDEX, .first = 4, .count = count};
    ASSERT_OK(tristar_solve_batch(context, problems, n, d, e, _i ? &some : NULL, w,
                                  TRISTAR_ROW_MAJOR, q));
    ck_assert_double_gt(tristar_context_statistic(context, "tasks"), 1);
    for (int64_t k = 0; k < problems; k += 7) {
        struct problem p = {n, (double *)d + k * n, (double *)e + k * (n - 1), doubles(n), NULL};
        solve_problem(&p, "");
        assert_accurate(&p, "alone");
        for (int64_t j = 0, whole = _i ? some.first : 0; j < count; j++, whole++) {
            double product = 0;
            for (int64_t i = 0; i < n; i++)
                product += q[(k * n + i) * count + j] * p.q[i + whole * n];
            EXPECT(fabs(w[k * count + j] - p.w[whole]) + fabs(fabs(product) - 1) < 1e-13,
                   "pair %d of problem %d", (int)j, (int)k);
        }
    }
}
END_TEST

START_TEST(bad_arguments)
{
    const tristar_layout by_rows = TRISTAR_ROW_MAJOR;
    const double d[] = {1, 2, 3, INFINITY};
    double w[4];
    ASSERT_OK(tristar_solve_batch(NULL, 0, 2, NULL, NULL, NULL, NULL, by_rows, NULL));
    ASSERT_FAILS(tristar_solve_batch(NULL, -1, 2, d, d, NULL, w, by_rows, NULL),
                 TRISTAR_ERROR_ARGUMENT, "problems is -1");
    ASSERT_FAILS(tristar_solve_batch(NULL, 2, 2, d, NULL, NULL, w, by_rows, NULL),
                 TRISTAR_ERROR_ARGUMENT, "e is NULL");
    ASSERT_FAILS(tristar_solve_batch(NULL, 2, 2, d, d, NULL, w, by_rows, NULL),
                 TRISTAR_ERROR_NOT_FINITE, "problem 1: d[1]");
}
END_TEST

/* Real and complex, all pairs and some: each has the bits of a call of its own. */
START_TEST(structures_are_mixed)
{
    enum { PROBLEMS = 12, N = 30, LDAB = 3 };
    const tristar_structure kinds[2][3] = {
        {TRISTAR_UPPER_BAND, TRISTAR_PERIODIC, TRISTAR_PERIODIC_BAND},
        {TRISTAR_HERMITIAN_LOWER_BAND, TRISTAR_HERMITIAN_TRIDIAGONAL,
         TRISTAR_HERMITIAN_PERIODIC_BAND}};
    tristar_selection some = {.by = TRISTAR_BY_INDEX, .first = 4, .count = _i < 2 ? N : 3};
    const int64_t entries = (1 + _i % 2) * some.count * N;
    tristar_matrix *matrices = test_alloc(PROBLEMS, sizeof *matrices);
    const tristar_matrix *a[PROBLEMS];
    for (int k = 0; k < PROBLEMS; k++) {
        const double *x = random_doubles(2 * (int64_t)LDAB * N, (uint64_t)k);
        matrices[k] =
            (tristar_matrix){kinds[_i % 2][k % 3], N, x, x + N, LDAB - 1, x, .ldab = LDAB};
        a[k] = &matrices[k];
    }
    double *w = doubles((PROBLEMS + 1) * some.count);
    double *q = doubles((PROBLEMS + 1) * entries);
    double *own_w = w + PROBLEMS * some.count;
    double *own_q = q + PROBLEMS * entries;
    tristar_context *context = context_with("execution=starpu reduction=never");
    ASSERT_OK(tristar_matrix_solve_batch(context, PROBLEMS, a, _i < 2 ? NULL : &some, w,
                                         TRISTAR_COL_MAJOR, q));
    ck_assert_double_gt(tristar_context_statistic(context, "tasks"), 1);
    tristar_context *alone = context_with("reduction=never");
    for (int64_t k = 0; k < PROBLEMS; k++) {
        ASSERT_OK(
            _i < 2 ? tristar_matrix_solve(alone, a[k], own_w, TRISTAR_COL_MAJOR, own_q, N)
                   : tristar_matrix_select(alone, a[k], &some, own_w, TRISTAR_COL_MAJOR, own_q, N));
        ck_assert_double_eq(largest_difference(some.count, w + k * some.count, own_w), 0);
        ck_assert_double_eq(largest_difference(entries, q + k * entries, own_q), 0);
    }
}
END_TEST

/* The first is diagonal, and the others are pencils that LAPACK reduces, unless that is forbidden.
 */
START_TEST(dense_reductions_take_turns)
{
    enum { PROBLEMS = 12, N = 30, LDAB = 9 };
    double *ab = doubles((int64_t)LDAB * N);
    for (int i = 0; i < LDAB * N; i++)
        ab[i] = i % LDAB ? 0.05 : 1;
    const tristar_matrix diagonal = {TRISTAR_LOWER_BAND, N, .ab = ab, .ldab = LDAB};
    const tristar_matrix band = {TRISTAR_LOWER_BAND, N, .kd = LDAB - 1, .ab = ab, .ldab = LDAB};
    const tristar_matrix pencil = {TRISTAR_PENCIL, N, .a = &band, .b = &band};
    const tristar_matrix *a[PROBLEMS];
    for (int k = 0; k < PROBLEMS; k++)
        a[k] = k > 0 ? &pencil : &diagonal;
    double w[PROBLEMS * N];
    tristar_context *context =
        context_with(_i ? "execution=starpu reduction=never" : "execution=starpu reduction=always");
    ASSERT_OK(tristar_matrix_solve_batch(context, PROBLEMS, a, NULL, w, TRISTAR_COL_MAJOR, NULL));
    ck_assert_int_eq(tristar_context_statistic(context, "tasks") > 0, _i);
    for (int i = 0; i < COUNT(w); i++)
        ck_assert_double_eq_tol(w[i], 1, 1e-14);
}
END_TEST

#define ASSERT_REFUSED(first, second, status, words)                                               \
    ASSERT_FAILS(tristar_matrix_solve_batch(NULL, 2, (const tristar_matrix *[]){first, second},    \
                                            NULL, w, TRISTAR_ROW_MAJOR, NULL),                     \
                 status, words)

START_TEST(bad_matrices)
{
    const double d[] = {1, 2, INFINITY};
    const tristar_matrix good = {TRISTAR_TRIDIAGONAL, 2, .d = d, .e = d};
    const tristar_matrix infinite = {TRISTAR_TRIDIAGONAL, 2, .d = d + 1, .e = d};
    const tristar_matrix shorter = {TRISTAR_TRIDIAGONAL, 1, .d = d};
    const tristar_matrix hermitian = {TRISTAR_HERMITIAN_TRIDIAGONAL, 2, .d = d, .e = d};
    double w[4];
    ASSERT_OK(tristar_matrix_solve_batch(NULL, 0, NULL, NULL, NULL, TRISTAR_ROW_MAJOR, NULL));
    ASSERT_REFUSED(&good, NULL, TRISTAR_ERROR_ARGUMENT, "a[1] is NULL");
    ASSERT_REFUSED(&good, &shorter, TRISTAR_ERROR_ARGUMENT, "order 1, not 2");
    ASSERT_REFUSED(&good, &hermitian, TRISTAR_ERROR_ARGUMENT, "complex");
    ASSERT_REFUSED(&infinite, &good, TRISTAR_ERROR_NOT_FINITE, "problem 0: d[1]");
    ASSERT_REFUSED(&good, &infinite, TRISTAR_ERROR_NOT_FINITE, "problem 1: d[1]");
}
END_TEST

/* Whichever problem it is, and whichever thread meets it. */
START_TEST(an_indefinite_pencil_names_its_row)
{
    const double d[] = {1, 2, 3, -1};
    const tristar_matrix a = {TRISTAR_LOWER_BAND, 3, .ab = d, .ldab = 1};
    const tristar_matrix b = {TRISTAR_LOWER_BAND, 3, .ab = d + 1, .ldab = 1};
    const tristar_matrix pencils[] = {{TRISTAR_PENCIL, 3, .a = &a, .b = &a},
                                      {TRISTAR_PENCIL, 3, .a = &a, .b = &b}};
    double w[6];
    ASSERT_FAILS(tristar_matrix_solve_batch(context_with("execution=starpu"), 2,
                                            (const tristar_matrix *[]){&pencils[!_i], &pencils[_i]},
                                            NULL, w, TRISTAR_ROW_MAJOR, NULL),
                 TRISTAR_ERROR_NOT_DEFINITE, _i ? "problem 1: B is" : "problem 0: B is");
    ck_assert_int_eq(tristar_last_error_row(), 2);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("batch");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, each_is_solved_in_its_place, 0, 2);
    tcase_add_test(all, bad_arguments);
    tcase_add_loop_test(all, structures_are_mixed, 0, 4);
    tcase_add_loop_test(all, dense_reductions_take_turns, 0, 2);
    tcase_add_test(all, bad_matrices);
    tcase_add_loop_test(all, an_indefinite_pencil_names_its_row, 0, 2);
    return suite;
}
