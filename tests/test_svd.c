/* The bidiagonal SVD: closed forms, extended precision and seeded properties. */
#include "tests/graded.h"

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

/* By bisection, and beside a tiny block by QR, whose errors add up along the rows. */
START_TEST(relative_errors_grow_no_faster_than_the_order)
{
    const struct problem p = bidiagonal(1, 2000, 1);
    const int64_t n = p.n - _i;
    if (_i)
        p.d[n] = p.e[n - 1] = 1e-200;
    ASSERT_OK(tristar_svd(context_with("relative_values=1"), TRISTAR_UPPER, p.n, p.d, p.e, p.w,
                          TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
    for (int64_t j = 0; j < n; j++)
        EXPECT(
            fabsl(p.w[j] / (2 * cosl(acosl(-1) * (long double)(j + 1) / (long double)(2 * n + 1))) -
                  1) < 2e-16 * (double)n,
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

/* By Sturm counts on the Golub-Kahan matrix, for the values that the manual promises. */
static void assert_values_relatively_accurate(const struct problem *p)
{
    const struct problem doubled = {2 * p->n, doubles(2 * p->n), doubles(2 * p->n), NULL, NULL};
    double *ascending = doubles(p->n);
    for (int64_t i = 0; i < p->n; i++) {
        doubled.e[2 * i] = p->d[i];
        doubled.e[2 * i + 1] = p->e[i];
        ascending[i] = p->w[p->n - 1 - i];
    }
    const double least = fmax(1e-280 * p->w[0], 1e-300);
    int64_t first = 0;
    while (first < p->n && ascending[first] < least)
        first++;
    EXPECT(first == 0 || exact_value(&doubled, p->n + first - 1) < 2 * least, "a value is lost");
    assert_relatively_accurate(&doubled, p->n + first, p->n - first, ascending + first, 1e-13);
}

/* Erratic powers of two and ten, equal entries and zeros. */
static struct problem round_bidiagonal(int64_t n, int seed)
{
    const struct problem p = {n, random_doubles(2 * n, (uint64_t)seed), NULL, doubles(n), NULL};
    const double decades = (double[]){0, 3, 12, 60, 270}[seed % 5];
    const double base = seed % 2 ? 10 : 2;
    for (int64_t i = 0; i < 2 * n; i++) {
        const double depth = i >= n && seed % 7 == 0 ? 14 : decades * fabs(p.d[i]);
        p.d[i] = p.d[i] > 0.97 && seed % 3 == 0
                     ? 0
                     : copysign(pow(base, -round(depth / log10(base))), p.d[i]);
    }
    return (struct problem){n, p.d, p.d + n, p.w, NULL};
}

START_TEST(small_orders_have_relative_accuracy)
{
    for (int seed = 0; seed < 210; seed++) {
        const struct problem p = round_bidiagonal(1 + _i, seed + 210 * _i);
        assert_svd_accurate(&p, "", seed);
        assert_values_relatively_accurate(&p);
        ASSERT_OK(tristar_svd(NULL, TRISTAR_UPPER, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, NULL, 0,
                              NULL, 0));
        assert_values_relatively_accurate(&p);
        test_cleanup();
    }
}
END_TEST

START_TEST(relative_values_of_round_numbers)
{
    for (int seed = 0; seed < 35; seed++) {
        const struct problem p = round_bidiagonal(26 + 40 * _i * _i, seed);
        ASSERT_OK(tristar_svd(context_with("relative_values=1"), TRISTAR_UPPER, p.n, p.d, p.e, p.w,
                              TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
        assert_values_relatively_accurate(&p);
    }
}
END_TEST

START_TEST(relative_values_of_any_shape)
{
    const struct problem p = bidiagonal(_i % SHAPES, 600, _i < SHAPES ? 1 : 1e200);
    if (_i >= 2 * SHAPES) { /* two tiny values among ordinary ones */
        for (int64_t i = 0; i < p.n; i++)
            p.e[i] = (p.d[i] = 1) / 2;
        p.d[0] = pow(10, -90 - 22 * (_i - 2 * SHAPES));
        p.d[p.n / 2] = 1e-30;
    }
    ASSERT_OK(tristar_svd(context_with("relative_values=1"), TRISTAR_UPPER, p.n, p.d, p.e, p.w,
                          TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
    assert_values_relatively_accurate(&p);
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
    tcase_add_loop_test(all, small_orders_have_relative_accuracy, 0, 25);
    tcase_add_loop_test(all, relative_values_of_round_numbers, 0, 4);
    tcase_add_loop_test(all, relative_values_of_any_shape, 0, 3 * SHAPES);
    tcase_add_test(all, bad_input_is_named);
    tcase_add_loop_test(all, relative_errors_grow_no_faster_than_the_order, 0, 2);
    return suite;
}
