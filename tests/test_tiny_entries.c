/* Relative accuracy of tiny entries: Gauss weights, and the decaying ends of vectors. */
#include "tests/graded.h"

/* For the weight exp(-x), the moment of order k is k!. High ones rest on the tiniest weights. */
START_TEST(gauss_laguerre_integrates_high_powers)
{
    static const int64_t orders[] = {1, 2, 20, 60, 150, 1500};
    const struct problem p = family("laguerre", orders[_i]);
    double *weights = doubles(p.n);
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] -= 2;
        p.e[i] -= 1;
    }
    ASSERT_OK(tristar_gauss(context_with("execution=starpu"), p.n, p.d, p.e, 3, p.w, weights));
    for (int64_t k = 0; k < 2 * p.n && k < 400; k += 1 + k / 4) {
        long double sum = 0;
        for (int64_t j = 0; j < p.n; j++)
            sum += weights[j] * powl(p.w[j], (long double)k);
        const long double error = sum / tgammal((long double)k + 1) / 3 - 1;
        EXPECT(fabsl(error) < (k ? 2e-12 : 1e-14), "moment %ld is off by %Lg", (long)k, error);
    }
}
END_TEST

START_TEST(weights_of_clusters_keep_their_sum)
{
    const struct problem p = _i ? hard_problem((uint64_t)_i, 300) : family("glued", 420);
    double *weights = doubles(p.n);
    ASSERT_OK(tristar_gauss(NULL, p.n, p.d, p.e, 1, p.w, weights));
    long double moments[2] = {-1, -p.d[0]};
    for (int64_t j = 0; j < p.n; j++) {
        moments[0] += weights[j];
        moments[1] += weights[j] * p.w[j];
    }
    ck_assert(fabsl(moments[0]) < 3e-14 && fabsl(moments[1]) < 3e-14 * fmax(-p.w[0], p.w[p.n - 1]));
    ASSERT_FAILS(tristar_gauss(NULL, p.n, p.d, p.e, 0, p.w, weights), TRISTAR_ERROR_ARGUMENT,
                 "mass");
}
END_TEST

START_TEST(the_option_gives_both_ends)
{
    const struct problem p = _i < 2 ? family("hermite", 200) : graded_problem(VALLEY, 12, 90, 0);
    const bool row_major = _i % 2;
    double *q = doubles(p.n * p.n);
    ASSERT_OK(tristar_solve(context_with("relative_ends=1"), p.n, p.d, p.e, p.w,
                            row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, p.n));
    assert_pairs_accurate(&(struct eigenpairs){p.n, p.n, p.d, p.e, p.w, q, p.n, row_major}, "ends");
    for (int64_t j = 0; j < p.n; j++) {
        const long double *exact = exact_vector(&p, exact_value(&p, j));
        for (int64_t i = 0; i < p.n; i += p.n - 1)
            EXPECT(fabsl(exact[i]) < 1e-290 ||
                       fabsl(fabsl(q[row_major ? i * p.n + j : i + j * p.n] / exact[i]) - 1) <
                           1e-11,
                   "entry (%ld, %ld)", (long)i, (long)j);
    }
}
END_TEST

START_TEST(the_option_keeps_the_bounds_among_clusters)
{
    struct problem p = _i < 8 ? family(family_name(_i), 500) : hard_problem((uint64_t)_i, 400);
    solve_problem(&p, "relative_ends=1");
    assert_accurate(&p, "ends");
}
END_TEST

/* Disorder makes the vectors decay, and puts resonances far out in their tails. */
START_TEST(tails_beyond_a_resonance_are_right)
{
    struct problem p = family("toeplitz", _i % 2 ? 100 : 250);
    const double *noise = random_doubles(p.n, (uint64_t)_i);
    for (int64_t i = 0; i < p.n; i++)
        p.d[i] = (3 + _i % 3) * noise[i];
    solve_problem(&p, "relative_ends=1");
    assert_accurate(&p, "tails");
    for (int64_t j = 0; j < p.n; j++) {
        const long double *exact = exact_vector(&p, exact_value(&p, j));
        for (int64_t i = 0; i < p.n; i += p.n - 1)
            EXPECT(fabsl(fabsl(p.q[i + j * p.n] / exact[i]) - 1) < 1e-9, "entry (%ld, %ld)",
                   (long)i, (long)j);
    }
}
END_TEST

static const double *weights_of(const struct problem *p)
{
    double *weights = doubles(p->n);
    ASSERT_OK(tristar_gauss(NULL, p->n, p->d, p->e, 1, p->w, weights));
    return weights;
}

static void assert_weight(const struct problem *p, int64_t index, double weight, double bound)
{
    const long double entry = exact_vector(p, exact_value(p, index))[0];
    EXPECT(fabsl(weight / (entry * entry) - 1) <= bound, "weight %ld is %g, not %Lg", (long)index,
           weight, entry * entry);
}

START_TEST(hermites_weights)
{
    const struct problem p = family("hermite", 200);
    const double *weights = weights_of(&p);
    for (int64_t j = 0; j < p.n; j++)
        assert_weight(&p, j, weights[j], 1e-12);
}
END_TEST

/* The vector of the last node peaks in row 1, and falls from there through links that are all weak.
 */
START_TEST(a_weight_that_is_only_small_does_not_underflow)
{
    const struct problem p = family("hermite", 40);
    const double link = _i % 2 ? pow(10, -9 - _i) : ldexp(1, -30 - 9 * _i);
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] = i == 1;
        p.e[i] = i == 1 ? link * link : link;
    }
    ck_assert_double_eq_tol(weights_of(&p)[p.n - 1] / (link * link), 1, 1e-14);
}
END_TEST

/* Equal wells behind a barrier, and as far apart. Each cluster's weight is that of the first well's
 * state alone, since no other reaches row 0. */
START_TEST(equal_nodes_share_a_tiny_weight)
{
    enum { WELL = 3 };
    const int64_t wells = 2 + _i % 3;
    const int64_t barrier = 14 + 5 * _i;
    const int64_t period = barrier + WELL;
    struct problem p = family("toeplitz", wells * period + barrier);
    for (int64_t i = 0; i < p.n; i++)
        p.d[i] = i % period < barrier ? 100 : 0;
    const double *weights = weights_of(&p);
    p.n = period + barrier;
    for (int64_t state = 0; state < WELL; state++) {
        double sum = 0;
        for (int64_t k = 0; k < wells; k++)
            sum += weights[state * wells + k];
        assert_weight(&p, state, sum, 1e-12);
    }
}
END_TEST

/* Links so weak that nodes of one diagonal entry are close, or equal. From 200 digits. */
START_TEST(close_nodes_keep_their_weights_apart)
{
    static const double levels[] = {1, 1, 2, 1, 1, 1, 2, 2, 1, 2, 1, 2, 1, 2, 0, 0, 2, 0};
    struct problem p = family("toeplitz", COUNT(levels));
    for (int64_t i = 0; i < p.n; i++) {
        p.d[i] = levels[i];
        p.e[i] = 0x1p-30;
    }
    const double *w = weights_of(&p);
    ck_assert_double_eq_tol((w[5] + w[6] + w[7] + w[8]) / 4.3368087e-19, 1, 1e-5);
    ck_assert_double_eq_tol((w[12] + w[13] + w[14] + w[15] + w[16]) / 7.5231638e-37, 1, 1e-5);
    ck_assert_double_eq_tol(w[17] / 2.4545467e-91, 1, 1e-5);
    p.n = 4;
    memcpy(p.d, (const double[]){2, 1, 0, 2}, 4 * sizeof *p.d);
    p.e[0] = p.e[1] = p.e[2] = 1e-5;
    w = weights_of(&p);
    ck_assert_double_eq_tol(w[2] / 1e-10, 1, 1e-4);
    ck_assert_double_eq_tol(w[0] + w[1] + w[2] + w[3], 1, 1e-15);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("tiny entries");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, gauss_laguerre_integrates_high_powers, 0, 6);
    tcase_add_loop_test(all, weights_of_clusters_keep_their_sum, 0, 10);
    tcase_add_loop_test(all, the_option_gives_both_ends, 0, 4);
    tcase_add_loop_test(all, the_option_keeps_the_bounds_among_clusters, 0, 20);
    tcase_add_loop_test(all, tails_beyond_a_resonance_are_right, 0, 12);
    tcase_add_test(all, hermites_weights);
    tcase_add_loop_test(all, a_weight_that_is_only_small_does_not_underflow, 0, 8);
    tcase_add_loop_test(all, equal_nodes_share_a_tiny_weight, 0, 9);
    tcase_add_test(all, close_nodes_keep_their_weights_apart);
    return suite;
}
