/* The bidiagonal SVD: closed forms, extended precision and seeded properties. */
#include "tests/graded.h"
#include "verify/singular.h"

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
    const struct problem p = bidiagonal(_i % 2, _i < 4 ? 400 : 20, 1);
    const tristar_triangle triangle = _i / 2 % 2 ? TRISTAR_LOWER : TRISTAR_UPPER;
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

/* On this cluster dbdsqr has a residual of 2.08e-14. The tiny values below it keep their digits. */
START_TEST(a_small_cluster_keeps_the_bound)
{
    enum { CLUSTER = 16, N = 20 };
    static const double links[CLUSTER] = {39, 69, 53, 73, 60, 64, 71, 59,
                                          61, 74, 49, 42, 74, 46, 66};
    const struct problem p = {N, doubles(N), doubles(N), doubles(N), NULL};
    for (int i = 0; i < N; i++) {
        p.d[i] = i < CLUSTER ? 1 : i % 2 ? 1e-60 : 0.1;
        p.e[i] = i < CLUSTER ? links[i] * 1e-15 : 0.01;
    }
    assert_svd_accurate(&p, "", _i);
    assert_values_relatively_accurate(&p);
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

/* `way` chooses among the four shapes and the two layouts. Without a selection it finds all. */
static struct triplets assert_triplets_accurate(const struct problem *p, tristar_context *context,
                                                int way, tristar_selection *chosen)
{
    static const tristar_triangle triangles[] = {TRISTAR_UPPER, TRISTAR_LOWER, TRISTAR_UPPER_WIDE,
                                                 TRISTAR_LOWER_TALL};
    const bool by_rows = way / 4 % 2;
    const tristar_layout layout = by_rows ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
    const int64_t count = chosen ? chosen->count : p->n;
    const int64_t rows = p->n + (way % 4 == 3);
    const int64_t columns = p->n + (way % 4 == 2);
    const int64_t size = (rows + columns) * count;
    double *u = memset(doubles(size), 0xff, (size_t)size * sizeof *u);
    double *vt = u + rows * count;
    const int64_t ldu = by_rows ? count : rows;
    const int64_t ldvt = by_rows ? columns : count;
    const tristar_triangle triangle = triangles[way % 4];
    ASSERT_OK(
        chosen ? tristar_svd_select(context, triangle, p->n, p->d, p->e, chosen, p->w, layout, u,
                                    ldu, vt, ldvt)
               : tristar_svd(context, triangle, p->n, p->d, p->e, p->w, layout, u, ldu, vt, ldvt));
    const struct triplets t = {p->n,
                               p->d,
                               p->e,
                               p->w,
                               way % 2,
                               {rows, count, u, ldu, by_rows, false},
                               {columns, count, vt, ldvt, !by_rows, false},
                               chosen ? chosen->first : 0};
    const struct accuracy bounds = accuracy_bounds(p->n, chosen != NULL);
    struct accuracy vectors = {0};
    struct accuracy values = {0};
    EXPECT(singular_measure(&t, count, &vectors) && singular_errors(&t, 8, 1e-13, &values) &&
               accuracy_within(&vectors, &bounds) && values.residual < 1e-13,
           "%ld of %ld from %ld, way %d: residual %g, orthogonality %g, values %g", (long)count,
           (long)p->n, (long)t.first, way, vectors.residual, vectors.orthogonality,
           values.residual);
    return t;
}

START_TEST(one_more_row_or_column)
{
    static const int64_t orders[] = {1, 2, 15, 25, 26, 31, 32, 200};
    for (int shape = 0; shape < SHAPES; shape++)
        assert_triplets_accurate((struct problem[]){bidiagonal(shape, orders[_i], 1)},
                                 context_with(variant(shape) ? variant(shape) : ""),
                                 2 + (shape + _i) % 2 + 4 * (shape % 2), NULL);
}
END_TEST

/* The vector that is left out has the value 0 too, and so has the first block. */
START_TEST(a_tiny_last_block_keeps_its_null_vector_out)
{
    const struct problem p = bidiagonal(0, 70, 1);
    p.d[0] = p.e[0] = p.e[29] = 0;
    for (int64_t i = 30; i < p.n; i++) {
        p.d[i] *= _i ? 1e-318 : 1e-30;
        p.e[i] *= _i ? 1e-318 : 1e-30;
    }
    assert_triplets_accurate(&p, NULL, 2, NULL);
}
END_TEST

/* The largest, the least and some between, by each method. Many of them cut a cluster. */
START_TEST(selections_of_any_shape)
{
    static const int64_t counts[] = {1, 2, 4, 11, 45};
    for (int k = 0; k < 24; k++) {
        const int64_t n = k % 5 ? 46 + 9 * k : 11 + k / 2;
        const struct problem p = _i < SHAPES ? bidiagonal(_i, n, k % 7 ? 1 : 1e-290)
                                             : round_bidiagonal(n, k + 24 * (_i - SHAPES));
        const int64_t count = counts[k % COUNT(counts)];
        tristar_selection chosen = {TRISTAR_BY_INDEX, (n - count) * (k % 3) / 2, count, 0, 0};
        assert_triplets_accurate(&p, context_with("selection=direct"), k, &chosen);
        assert_triplets_accurate(&p, context_with("selection=factor"), k, &chosen);
        test_cleanup();
    }
}
END_TEST

/* No fallback, which would take more than O(n) for each triplet; and then no bit from the cores. */
START_TEST(the_least_triplets_come_directly)
{
    const struct problem p = bidiagonal(_i % SHAPES, 3000, 1);
    for (int64_t i = 0; _i == SHAPES + 1 && i < p.n; i++)
        p.e[i] = 2; /* the least value is 2^-3000 */
    tristar_selection chosen = {TRISTAR_BY_INDEX, p.n - 6, 6, 0, 0};
    tristar_context *context = context_with("cores=1");
    const struct triplets one = assert_triplets_accurate(&p, context, _i, &chosen);
    ck_assert_double_eq(tristar_context_statistic(context, "selected_directly"), 1);
    const struct triplets all =
        assert_triplets_accurate(&p, context_with("execution=starpu"), _i, &chosen);
    ck_assert_double_eq(largest_difference(6 * (one.u.n + one.v.n), one.u.q, all.u.q), 0);
}
END_TEST

/* Thin and tall multivectors, through multipole sums. */
START_TEST(unit_vectors_go_through_both_sides)
{
    const struct problem p = bidiagonal(1, 3000, 1);
    const int64_t count = _i % 2 ? 9 : 3;
    tristar_selection chosen = {TRISTAR_BY_INDEX, p.n - count, count, 0, 0};
    tristar_context *context = context_with("selection=factor");
    assert_triplets_accurate(&p, context, _i, &chosen);
    ck_assert(isnan(tristar_context_statistic(context, "hss_merges")));
}
END_TEST

START_TEST(ranges_are_open_below)
{
    static const struct {
        double low, high;
        int64_t first, count;
    } ranges[] = {{1, 3, 0, 20}, {0, 1, 20, 10},  {-1, 0, 30, 10}, {-INFINITY, INFINITY, 0, 40},
                  {3, 9, 0, 0},  {-3, -1, 40, 0}, {2, 2, 10, 0}};
    const struct problem p = {40, doubles(40), doubles(40), doubles(40), NULL};
    for (int i = 0; i < p.n; i++)
        p.d[i] = -(i % 4);
    const double low = ranges[_i / 2].low;
    const double high = ranges[_i / 2].high;
    tristar_selection found = {TRISTAR_BY_VALUE, -1, -1, low, high};
    ASSERT_OK(tristar_svd_count(NULL, _i % 2 ? TRISTAR_UPPER_WIDE : TRISTAR_UPPER, p.n, p.d, p.e,
                                low, high, &found.first, &found.count));
    ck_assert(found.first == ranges[_i / 2].first && found.count == ranges[_i / 2].count);
    found.first = -1;
    assert_triplets_accurate(&p, NULL, 2 * (_i % 2), &found);
    ck_assert(found.first == ranges[_i / 2].first && found.count == ranges[_i / 2].count);
    for (int64_t j = 0; j < found.count; j++)
        EXPECT(p.w[j] > low && p.w[j] <= high, "value %ld is %g", (long)j, p.w[j]);
}
END_TEST

/* A wide matrix has the values of the square with one more row, of zeros, but for the last. */
START_TEST(relative_values_of_wide_matrices_and_selections)
{
    tristar_context *context = context_with("relative_values=1");
    for (int seed = 0; seed < 35; seed++) {
        const struct problem p = round_bidiagonal(_i % 2 ? 120 : 20, seed);
        const int64_t n = p.n - 1;
        tristar_selection least = {TRISTAR_BY_INDEX, n - 5, 5, 0, 0};
        p.d[n] = 0;
        ASSERT_OK(tristar_svd(context, TRISTAR_UPPER_WIDE, n, p.d, p.e, p.w, TRISTAR_COL_MAJOR,
                              NULL, 0, NULL, 0));
        if (_i / 2)
            ASSERT_OK(tristar_svd_select(context, TRISTAR_UPPER_WIDE, n, p.d, p.e, &least,
                                         p.w + n - 5, TRISTAR_COL_MAJOR, NULL, 0, NULL, 0));
        assert_values_relatively_accurate(&p);
    }
}
END_TEST

START_TEST(bad_selections_are_named)
{
    double s[3] = {0};
    const double ones[] = {1, 1, 1, NAN};
    tristar_selection chosen = {TRISTAR_BY_INDEX, 2, 2, 0, 9};
    const tristar_layout layout = TRISTAR_COL_MAJOR;
    ASSERT_FAILS(tristar_svd_select(NULL, TRISTAR_UPPER, 3, ones, ones, &chosen, s, layout, NULL, 0,
                                    NULL, 0),
                 TRISTAR_ERROR_ARGUMENT, "no 2 singular values from index 2");
    chosen.by = TRISTAR_BY_VALUE;
    ASSERT_FAILS(tristar_svd_select(NULL, TRISTAR_UPPER, 3, ones, ones, &chosen, s, layout, NULL, 0,
                                    NULL, 0),
                 TRISTAR_ERROR_ARGUMENT, "3 singular values lie in the range");
    ASSERT_FAILS(tristar_svd_select(NULL, TRISTAR_LOWER_TALL, 2, ones, ones, &chosen, s, layout, s,
                                    2, NULL, 0),
                 TRISTAR_ERROR_ARGUMENT, "ldu is 2, less than 3");
    ASSERT_FAILS(tristar_svd_count(NULL, TRISTAR_LOWER_TALL, 3, ones, ones + 1, 0, 1, &chosen.first,
                                   &chosen.count),
                 TRISTAR_ERROR_NOT_FINITE, "e[2]");
    ck_assert(s[0] == 0 && chosen.first == 2 && chosen.count == 2);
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
    tcase_add_loop_test(all, either_side_comes_alone, 0, 8);
    tcase_add_loop_test(all, small_orders_have_relative_accuracy, 0, 25);
    tcase_add_loop_test(all, a_small_cluster_keeps_the_bound, 0, 4);
    tcase_add_loop_test(all, relative_values_of_round_numbers, 0, 4);
    tcase_add_loop_test(all, relative_values_of_any_shape, 0, 3 * SHAPES);
    tcase_add_test(all, bad_input_is_named);
    tcase_add_loop_test(all, relative_errors_grow_no_faster_than_the_order, 0, 2);
    tcase_add_loop_test(all, one_more_row_or_column, 0, 8);
    tcase_add_loop_test(all, a_tiny_last_block_keeps_its_null_vector_out, 0, 2);
    tcase_add_loop_test(all, selections_of_any_shape, 0, SHAPES + 4);
    tcase_add_loop_test(all, the_least_triplets_come_directly, 0, SHAPES + 2);
    tcase_add_loop_test(all, unit_vectors_go_through_both_sides, 0, 4);
    tcase_add_loop_test(all, ranges_are_open_below, 0, 14);
    tcase_add_loop_test(all, relative_values_of_wide_matrices_and_selections, 0, 4);
    tcase_add_test(all, bad_selections_are_named);
    return suite;
}
