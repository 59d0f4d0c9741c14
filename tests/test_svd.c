/* The bidiagonal SVD: closed forms, LAPACK and seeded properties. */
#include "tests/support.h"
#include "verify/lapack.h"

#include <float.h>

enum { SHAPES = 9 };

static struct problem bidiagonal(int shape, int64_t n, double scale)
{
    const struct problem p = {n, random_doubles(n, (uint64_t)n), random_doubles(n, (uint64_t)shape),
                              doubles(n), NULL};
    for (int64_t i = 0; i < n; i++) {
        const double falling = pow(scale == 1 ? 1e-200 : 1e-12, (double)i / (double)n);
        const double x = p.d[i];
        const double y = p.e[i];
        /* random, uniform, graded both ways, singular, split, glued, nearly the identity, nilpotent
         */
        const double d[SHAPES] = {x,
                                  1,
                                  x * falling,
                                  x * pow(1e-12, 1 - (double)i / (double)n),
                                  i % 5 ? x : 0,
                                  x,
                                  fabs((double)(i % 21) - 10),
                                  1,
                                  0};
        const double e[SHAPES] = {y,
                                  1,
                                  y * falling,
                                  y * pow(1e-12, 1 - (double)i / (double)n),
                                  y,
                                  i % 23 ? y : 0,
                                  i % 21 < 20 ? 1 : 1e-9,
                                  3e-16 * (double)(n % 7 + 1),
                                  y};
        p.d[i] = scale * d[shape];
        p.e[i] = scale * e[shape];
    }
    return p;
}

START_TEST(matrices_of_any_shape)
{
    static const int64_t orders[] = {1, 2, 3, 16, 17, 33, 34, 65, 127, 259, 421};
    static const double scales[] = {1, 1e-290, 1, 1e290};
    for (int shape = 0; shape < SHAPES; shape++) {
        const int k = _i * SHAPES + shape;
        const struct problem p =
            bidiagonal(shape, orders[k % COUNT(orders)], scales[k % COUNT(scales)]);
        assert_svd_accurate(&p, variant(_i % VARIANTS) ? variant(_i % VARIANTS) : "", k / 2);
    }
}
END_TEST

START_TEST(ones_have_their_closed_form)
{
    const struct problem p = bidiagonal(1, 30000, 1);
    ASSERT_OK(
        tristar_svd(NULL, TRISTAR_LOWER, p.n, p.d, p.e, p.d, TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
    for (int64_t j = 0; j < p.n; j++)
        EXPECT(fabsl(p.d[j] - 2 * cosl(acosl(-1) * (long double)(j + 1) /
                                       (long double)(2 * p.n + 1))) < 4e-15,
               "value %ld", (long)j);
}
END_TEST

START_TEST(either_side_comes_alone)
{
    const struct problem p = bidiagonal(_i % 2, 400, 1);
    const tristar_triangle triangle = _i / 2 ? TRISTAR_LOWER : TRISTAR_UPPER;
    const int64_t size = p.n * p.n;
    double *both = doubles(2 * size);
    double *alone = doubles(2 * size);
    tristar_context *context = context_with("execution=starpu");
    ASSERT_OK(tristar_svd(NULL, triangle, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, both, p.n,
                          both + size, p.n));
    ASSERT_OK(
        tristar_svd(context, triangle, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, alone, p.n, NULL, 0));
    ASSERT_OK(tristar_svd(context, triangle, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, NULL, 0,
                          alone + size, p.n));
    ck_assert_double_eq(largest_difference(2 * size, both, alone), 0);
}
END_TEST

START_TEST(relative_values_agree_with_dqds)
{
    const struct problem p = bidiagonal(_i % SHAPES, 600, _i < SHAPES ? 1 : 1e200);
    if (_i >= 2 * SHAPES) { /* two tiny values among ordinary ones */
        for (int64_t i = 0; i < p.n; i++)
            p.e[i] = (p.d[i] = 1) / 2;
        p.d[0] = pow(10, -90 - 7 * (_i - 2 * SHAPES));
        p.d[p.n / 2] = 1e-30;
    }
    ASSERT_OK(tristar_svd(context_with("relative_values=1"), TRISTAR_UPPER, p.n, p.d, p.e, p.w,
                          TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
    int info = -1;
    dlasq1_(&(int){(int)p.n}, p.d, p.e, doubles(4 * p.n), &info);
    ck_assert_int_eq(info, 0);
    for (int64_t j = 0; j < p.n; j++)
        EXPECT(fabs(p.w[j] - p.d[j]) <= 5e-14 * p.d[j], "value %ld is %g, not %g", (long)j, p.w[j],
               p.d[j]);
}
END_TEST

START_TEST(bad_input_is_named)
{
    double s[2] = {0};
    const double huge[] = {DBL_MAX, DBL_MAX};
    ASSERT_FAILS(
        tristar_svd(NULL, (tristar_triangle)'U', 2, s, s, s, TRISTAR_COL_MAJOR, NULL, 0, NULL, 0),
        TRISTAR_ERROR_ARGUMENT, "triangle");
    ASSERT_FAILS(tristar_svd(NULL, TRISTAR_UPPER, 2, s, (double[]){NAN}, s, TRISTAR_COL_MAJOR, NULL,
                             0, NULL, 0),
                 TRISTAR_ERROR_NOT_FINITE, "e[0]");
    ASSERT_FAILS(tristar_svd(NULL, TRISTAR_UPPER, 2, s, s, s, TRISTAR_COL_MAJOR, NULL, 0, s, 1),
                 TRISTAR_ERROR_ARGUMENT, "ldvt is 1");
    ASSERT_FAILS(
        tristar_svd(NULL, TRISTAR_UPPER, 2, huge, huge, s, TRISTAR_COL_MAJOR, NULL, 0, NULL, 0),
        TRISTAR_ERROR_OVERFLOW, "singular value");
    ck_assert(s[0] == 0 && s[1] == 0);
    ASSERT_OK(
        tristar_svd(NULL, TRISTAR_UPPER, 0, NULL, NULL, NULL, TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("svd");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, matrices_of_any_shape, 0, 2 * VARIANTS);
    tcase_add_test(all, ones_have_their_closed_form);
    tcase_add_loop_test(all, either_side_comes_alone, 0, 4);
    tcase_add_loop_test(all, relative_values_agree_with_dqds, 0, 3 * SHAPES);
    tcase_add_test(all, bad_input_is_named);
    return suite;
}
