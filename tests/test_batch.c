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

Suite *test_suite(void)
{
    Suite *suite = suite_create("batch");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, each_is_solved_in_its_place, 0, 2);
    tcase_add_test(all, bad_arguments);
    return suite;
}
