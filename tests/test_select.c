/* Some of the eigenpairs, by either method, and counts. */
#include "tests/graded.h"
#include "verify/sturm.h"

static const char *const methods[] = {"selection=direct", "selection=factor",
                                      "selection=direct kernel=portable execution=starpu", ""};

static double *select_into(const struct problem *p, tristar_context *context, int64_t first,
                           int64_t count, bool row_major)
{
    double *q = doubles((p->n + 1) * (count + 1));
    const int64_t ld = (row_major ? count : p->n) + 1;
    tristar_selection selection = {TRISTAR_BY_INDEX, first, count, 0, 0};
    ASSERT_OK(tristar_select(context, p->n, p->d, p->e, &selection, p->w,
                             row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, ld));
    const struct eigenpairs pairs = {p->n, count, p->d, p->e, p->w, q, ld, row_major};
    assert_pairs_accurate(&pairs, "selection");
    ck_assert_double_le(sturm_error(&pairs, first, count), 2e-14);
    for (int64_t j = 0; j < count; j++) {
        double largest = 0;
        for (int64_t i = 0; i < p->n; i++) {
            const double entry = q[row_major ? i * ld + j : i + j * ld];
            largest = fabs(entry) > fabs(largest) ? entry : largest;
        }
        EXPECT(largest > 0, "vector %ld has the largest entry %g", (long)j, largest);
    }
    for (int64_t k = ld - 1; k < (p->n + 1) * (count + 1); k += ld)
        EXPECT(q[k] == 0, "the padding at %ld was written", (long)k);
    return q;
}

START_TEST(families_and_hard_matrices)
{
    static const int64_t orders[] = {1, 2, 3, 4, 41, 420};
    for (int s = 0; s < COUNT(orders); s++) {
        const int64_t n = orders[s];
        const struct problem p =
            _i < 8 ? family(family_name(_i), n) : hard_problem((uint64_t)_i, n);
        for (int64_t count = 1, k = 0; count <= n;
             count = count < n && 4 * count + 1 > n ? n : 4 * count + 1)
            for (int m = 0; m < COUNT(methods); m++, k++)
                select_into(&p, context_with(methods[m]), (n - count) * ((k + _i) % 5) / 4, count,
                            (k + count) % 3 == 0);
    }
}
END_TEST

/* Two wells, and 20 glued blocks of which the selection takes some. */
START_TEST(clusters_need_no_factorization)
{
    const struct problem p = family(_i ? "glued" : "wilkinson", 420);
    tristar_context *context = context_with("");
    select_into(&p, context, _i ? 3 : 416, _i ? 9 : 4, false);
    ck_assert_double_eq(tristar_context_statistic(context, "selected_directly"), 1);
}
END_TEST

START_TEST(a_row_of_zeros_has_the_eigenvalue_zero)
{
    const struct problem p = family("toeplitz", 300);
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] = i == 7 ? 0 : 3;
        p.e[i] = i == 6 || i == 7 ? 0 : 1;
    }
    select_into(&p, context_with(methods[_i]), 0, 2, false);
    EXPECT(p.w[0] == 0, "it is %g", p.w[0]);
}
END_TEST

START_TEST(the_choice_follows_the_count)
{
    const struct problem p = family("toeplitz", 1500);
    tristar_context *context = context_with("");
    select_into(&p, context, 700, _i ? 600 : 6, _i == 2);
    ck_assert_double_eq(tristar_context_statistic(context, "selected_directly"), !_i);
    for (int64_t j = 0; j < 6; j++)
        ck_assert_double_eq_tol(p.w[j], 2 - 2 * cos(M_PI * (double)(701 + j) / 1501), 3e-15);
}
END_TEST

START_TEST(graded_values_and_vectors)
{
    const struct problem p =
        graded_problem(_i % GRADINGS, _i < GRADINGS ? 30 : 180, 100, (uint64_t)_i);
    int64_t first = 0;
    ASSERT_OK(tristar_count(NULL, p.n, p.d, p.e, -INFINITY, 0, &(int64_t){0}, &first));
    first = first > 3 ? first - 3 : 0;
    const double *q = select_into(&p, context_with("selection=direct"), first, 6, false);
    assert_relatively_accurate(&p, first, 6, p.w, 2e-14);
    for (int64_t j = 0; _i < GRADINGS && j < 6; j++) {
        const long double *exact = exact_vector(&p, exact_value(&p, first + j));
        for (int64_t i = 0; i < p.n; i++)
            EXPECT(fabsl(q[i + j * (p.n + 1)] - exact[i]) < 1e-12, "vector %ld", (long)j);
    }
}
END_TEST

START_TEST(extreme_scales)
{
    const struct problem p = family("toeplitz", 200);
    for (int64_t i = 0; i < p.n; i++) {
        const double scale = _i == 0 || (_i == 2 && i < 100) ? 1e-290 : 1e290;
        p.d[i] *= scale;
        p.e[i] *= _i == 2 && i == 99 ? 0 : scale;
    }
    select_into(&p, NULL, 60, 3, false);
    assert_relatively_accurate(&p, 60, 3, p.w, 1e-14);
}
END_TEST

START_TEST(the_same_bits_on_any_workers)
{
    static const char *const settings[] = {
        "execution=direct", "execution=starpu",
        "execution=starpu cores=4 max_workers=2 oversubscribe=1"};
    const struct problem p = family(_i ? "glued" : "legendre", 8400);
    const double *q = select_into(&p, context_with(settings[0]), 100, 37, false);
    for (int s = 1; s < COUNT(settings); s++)
        ck_assert_double_eq(
            largest_difference((p.n + 1) * 37, q,
                               select_into(&p, context_with(settings[s]), 100, 37, false)),
            0);
}
END_TEST

START_TEST(a_range_is_open_below_and_closed_above)
{
    const struct problem p = family("clement", 101);
    int64_t first = 0;
    int64_t count = 0;
    ASSERT_OK(tristar_count(NULL, p.n, p.d, p.e, -7, 0, &first, &count));
    ck_assert(first == 47 && count == 4);
    ASSERT_OK(tristar_count(NULL, p.n, p.d, p.e, 0, INFINITY, &first, &count));
    ck_assert(first == 51 && count == 50);
    tristar_selection s = {TRISTAR_BY_VALUE, 0, 3, -7, 0};
    tristar_context *context = context_with(methods[_i]);
    ASSERT_FAILS(tristar_select(context, p.n, p.d, p.e, &s, p.w, 0, NULL, 0),
                 TRISTAR_ERROR_ARGUMENT, "4 eigenvalues");
    s.count = p.n;
    ASSERT_OK(tristar_select(context, p.n, p.d, p.e, &s, p.w, 0, NULL, 0));
    ck_assert(s.first == 47 && s.count == 4 && p.w[3] <= 0);
    for (int j = 0; j < 4; j++)
        ck_assert_double_eq_tol(p.w[j], 2 * j - 6, 1e-13);
    s = (tristar_selection){TRISTAR_BY_VALUE, 0, 0, 0.5, 1.5};
    ASSERT_OK(tristar_select(context, p.n, p.d, p.e, &s, NULL, 0, NULL, 0));
    ck_assert(s.first == 51 && s.count == 0);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    const struct problem p = family("toeplitz", 9);
    double q[18];
    tristar_selection s = {TRISTAR_BY_INDEX, 8, 2, 1, NAN};
#define SELECT(ld) tristar_select(NULL, p.n, p.d, p.e, &s, p.w, TRISTAR_COL_MAJOR, q, ld)
    ASSERT_FAILS(SELECT(9), TRISTAR_ERROR_ARGUMENT, "order is 9");
    s.first = 7;
    ASSERT_FAILS(SELECT(8), TRISTAR_ERROR_ARGUMENT, "ldq");
    p.d[8] = p.d[7] = p.e[7] = 1.7e308;
    ASSERT_FAILS(SELECT(9), TRISTAR_ERROR_OVERFLOW, "beyond");
    s.by = TRISTAR_BY_VALUE;
    ASSERT_FAILS(SELECT(9), TRISTAR_ERROR_ARGUMENT, "range");
    s.by = 0;
    ASSERT_FAILS(SELECT(9), TRISTAR_ERROR_ARGUMENT, "by is 0");
    p.e[3] = NAN;
    ASSERT_FAILS(SELECT(9), TRISTAR_ERROR_NOT_FINITE, "e[3]");
    ck_assert(p.w[0] == 0);
}
END_TEST

static int follow(void *latest, double fraction)
{
    const bool fell = fraction < *(double *)latest;
    *(double *)latest = fraction;
    return fell;
}

START_TEST(progress_rises_to_one)
{
    const struct problem p = family("legendre", 3000);
    tristar_options *options = options_with(methods[_i]);
    tristar_context *context = NULL;
    double latest = 0;
    ASSERT_OK(tristar_options_set_progress(options, follow, &latest));
    ASSERT_OK(tristar_context_create(&context, options));
    select_into(&p, context, 0, 20, false);
    tristar_context_destroy(context);
    ck_assert_double_eq(latest, 1);
}
END_TEST

/* Blocks of a few kinds, so that many share their eigenvalues. */
START_TEST(a_vector_lies_in_one_block)
{
    const int64_t size = 1 + _i % 7;
    const struct problem p = family("toeplitz", size * (2 + _i % 5 * 6));
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] = i / size % 3 < 2 || _i % 2 ? 2 : 1;
        p.e[i] = (i + 1) % size ? -1 : _i % 3 ? 0 : 1e-18;
    }
    for (int64_t count = 1; count <= p.n; count *= 2) {
        tristar_context *context = context_with(methods[_i % 3]);
        const double *q = select_into(&p, context, (p.n - count) * (_i % 4) / 3, count, false);
        ck_assert_double_eq(tristar_context_statistic(context, "selected_directly"), _i % 3 != 1);
        for (int64_t j = 0; j < count; j++)
            for (int64_t i = 0, block = -1; i < p.n; i++) {
                block = block < 0 && q[i + j * (p.n + 1)] != 0 ? i / size : block;
                EXPECT(q[i + j * (p.n + 1)] == 0 || i / size == block, "vector %ld", (long)j);
            }
    }
}
END_TEST

/* One large row makes the link beside it far larger than the small rows' pivots. */
START_TEST(tiny_pivots_beside_a_large_link_are_kept)
{
    struct problem p = family("toeplitz", 9);
    const double tiny = pow(10, -100 - 10 * _i);
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] = i == 3 ? 1 : tiny;
        p.e[i] = 0.4 * (i == 2 || i == 3 ? sqrt(tiny) : tiny);
    }
    for (int64_t j = 0; j < p.n; j++)
        ck_assert_double_le(
            distance_to_exact(&p, j, select_into(&p, context_with(methods[0]), j, 1, false)),
            1e-13);
}
END_TEST

START_TEST(forced_bisection_goes_below_the_squares_of_a_zero_diagonal)
{
    const double link = pow(10, -99 - 15 * _i);
    double w = 0;
    ASSERT_OK(tristar_select(
        context_with("selection=direct"), 4, doubles(4), (double[]){link, 1, 1},
        &(tristar_selection){TRISTAR_BY_INDEX, 2, 1, 0, 0}, &w, TRISTAR_COL_MAJOR, NULL, 0));
    ck_assert_double_eq_tol(w * sqrt(2) / link, 1, 1e-15);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("select");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, families_and_hard_matrices, 0, 20);
    tcase_add_loop_test(all, clusters_need_no_factorization, 0, 2);
    tcase_add_loop_test(all, a_row_of_zeros_has_the_eigenvalue_zero, 0, COUNT(methods));
    tcase_add_loop_test(all, the_choice_follows_the_count, 0, 3);
    tcase_add_loop_test(all, graded_values_and_vectors, 0, 2 * GRADINGS);
    tcase_add_loop_test(all, extreme_scales, 0, 3);
    tcase_add_loop_test(all, the_same_bits_on_any_workers, 0, 2);
    tcase_add_loop_test(all, a_range_is_open_below_and_closed_above, 0, 2);
    tcase_add_test(all, bad_arguments_are_named);
    tcase_add_loop_test(all, progress_rises_to_one, 0, 2);
    tcase_add_loop_test(all, a_vector_lies_in_one_block, 0, 42);
    tcase_add_loop_test(all, tiny_pivots_beside_a_large_link_are_kept, 0, 10);
    tcase_add_loop_test(all, forced_bisection_goes_below_the_squares_of_a_zero_diagonal, 0, 7);
    return suite;
}
