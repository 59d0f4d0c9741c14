/* Matrices on which errors have one sign, or fall on one vector, and so would grow with the order.
 */
#include "tests/support.h"

enum { BARRIER, ROTATION_CHAIN, SMALL_Z, BEHIND_WEAK_LINKS, SHAPES };

/* Each has a few large entries in its middle, whose eigenvalues lie beyond all others. */
static struct problem shaped(int shape, int64_t n)
{
    const struct problem p = {n, doubles(n), doubles(n), doubles(n), NULL};
    const int64_t m = n / 2;
    for (int64_t i = 0; i < n; i++) {
        p.d[i] = (double[]){labs(i - m) <= 5 ? 10 : 0, 4e-9, 0, -0.45}[shape];
        p.e[i] = i + 1 < n ? (double[]){1, 1e-9, 0.1, 0.2}[shape] : 0;
    }
    if (shape == BARRIER)
        return p;
    p.d[m - 1] = p.d[m] = shape == ROTATION_CHAIN;
    p.e[m - 1] = 1;
    p.e[m - 2] = p.e[m] = (double[]){0, 3e-17, 5.6e-16, 2.3e-16}[shape] * sqrt((double)n);
    for (int64_t k = 2; shape == BEHIND_WEAK_LINKS && k < 6; k++)
        p.e[m - 1 - k] = p.e[m - 1 + k] = 0.2 + 0.5 / (double)k;
    return p;
}

static void assert_well_within(const struct eigenpairs *pairs, double residual)
{
    struct accuracy measured;
    ck_assert(accuracy_measure(pairs, pairs->count < 96 ? pairs->count : 96, &measured));
    ck_assert_double_le(measured.residual, residual);
    ck_assert_double_le(measured.orthogonality, 1.5e-14);
}

START_TEST(all_vectors)
{
    static const char *const methods[] = {"method=auto", "method=adc2", "method=dense"};
    struct problem p = shaped(_i % SHAPES, 2000);
    solve_problem(&p, methods[_i / SHAPES]);
    assert_well_within(&(struct eigenpairs){p.n, p.n, p.d, p.e, p.w, p.q, p.n, false},
                       _i / SHAPES == 1 ? 6e-14 : 6e-15);
}
END_TEST

START_TEST(the_outermost_vectors_of_a_large_order)
{
    enum { COUNT = 16 };
    const struct problem p = shaped(_i / 2, 20000);
    double *q = doubles(COUNT * p.n);
    tristar_selection ends = {TRISTAR_BY_INDEX, _i % 2 ? p.n - COUNT : 0, COUNT, 0, 0};
    ASSERT_OK(tristar_select(context_with("selection=factor"), p.n, p.d, p.e, &ends, p.w,
                             TRISTAR_COL_MAJOR, q, p.n));
    assert_well_within(&(struct eigenpairs){p.n, COUNT, p.d, p.e, p.w, q, p.n, false}, 6e-15);
}
END_TEST

/* Thousands of Löwner factors near 1, and thousands of equal poles beside one large z. */
START_TEST(rank_one)
{
    enum { N = 20000, COUNT = 4 };
    double *d = doubles(N);
    double *z = doubles(N);
    for (int64_t i = 0; i < N; i++) {
        d[i] = _i ? 1 : i < N - 2 ? 0.1 * (double)i / (N - 3) : 1 + 0.1 * (double)(i - N + 2);
        z[i] = _i ? (i ? 1e-8 : 1) : i < N - 2 ? 3e-8 : 1;
    }
    tristar_factorization *f = NULL;
    double *q = doubles((int64_t)COUNT * N);
    ASSERT_OK(tristar_factor_rank_one(NULL, N, d, z, _i ? 1 : 0.1, &f));
    ASSERT_OK(tristar_factorization_vectors(NULL, f, N - COUNT, COUNT, TRISTAR_COL_MAJOR, q, N));
    tristar_factorization_destroy(f);
    for (int64_t k = 0; k < (int64_t)COUNT * COUNT; k++) {
        long double dot = -(k / COUNT == k % COUNT);
        for (int64_t i = 0; i < N; i++)
            dot += (long double)q[i + k / COUNT * N] * q[i + k % COUNT * N];
        EXPECT(fabsl(dot) < 5e-15, "entry %ld of Q^T Q - I is %Lg", (long)k, dot);
    }
}
END_TEST

START_TEST(huge_and_tiny_vectors_give_scaled_products)
{
    static const double scales[] = {1, 0x1p1019, 0x1p-960};
    const struct problem p = family("glued", 3000);
    const double *noise = random_doubles(p.n, 1);
    double *x = doubles(3 * p.n);
    for (int64_t k = 0; k < 3 * p.n; k++)
        x[k] = noise[k % p.n] * scales[k / p.n];
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_factor(NULL, p.n, p.d, p.e, &f));
    ASSERT_OK(_i == 2 ? tristar_factorization_update(NULL, f, TRISTAR_ROW_MAJOR, 2, x, p.n)
                      : tristar_factorization_apply(NULL, f, TRISTAR_NO_TRANSPOSE + _i,
                                                    TRISTAR_COL_MAJOR, 3, x, p.n, x, p.n));
    tristar_factorization_destroy(f);
    double squares[2] = {0, 0};
    for (int64_t i = 0; i < p.n; i++) {
        squares[0] += noise[i] * noise[i];
        squares[1] += x[i] * x[i];
        for (int64_t j = 1; j < (_i == 2 ? 2 : 3); j++)
            EXPECT(fabs(x[i + j * p.n] / scales[j] - x[i]) < 1e-15, "entry %ld", (long)i);
    }
    ck_assert_double_eq_tol(squares[1] / squares[0], 1, 1e-13);
}
END_TEST

/* Most merges of this band leave each vector all but as it was, with one large square among tiny
 * ones. */
START_TEST(lengths_have_no_bias_along_a_chain)
{
    enum { N = 4000, WIDTH = 16, COUNT = 64 };
    double *ab = doubles((WIDTH + 1L) * N);
    for (int64_t j = 0; j < N; j++)
        memcpy(ab + j * (WIDTH + 1), (const double[WIDTH + 1]){2, -1, [WIDTH] = -3e-7},
               sizeof(double[WIDTH + 1]));
    double *q = doubles((int64_t)COUNT * N);
    ASSERT_OK(tristar_matrix_select(
        context_with("reduction=never"),
        &(tristar_matrix){TRISTAR_LOWER_BAND, N, .kd = WIDTH, .ab = ab, .ldab = WIDTH + 1},
        &(tristar_selection){TRISTAR_BY_INDEX, N / 3, COUNT, 0, 0}, doubles(N), TRISTAR_COL_MAJOR,
        q, N));
    long double sum = 0;
    for (int64_t k = 0; k < (int64_t)COUNT * N; k++)
        sum += (long double)q[k] * q[k];
    ck_assert_double_le((double)fabsl(sum / COUNT - 1), 6e-15);
}
END_TEST

/* One entry across the top tear dwarfs the rest, so the outer values take on all the error in the
 * length of its z. Their Rayleigh quotients are right to the square of the residual. */
START_TEST(a_heavy_root_does_not_drift_along_a_chain)
{
    enum { N = 300, WIDTH = 16, LD = WIDTH + 1 };
    double *ab = random_doubles((int64_t)LD * N, (uint64_t)_i);
    for (int64_t k = 0; k < (int64_t)LD * N; k++)
        ab[k] = k == 139 * LD + 11 ? 1 : ab[k] / 100;
    const tristar_matrix a = {TRISTAR_LOWER_BAND, N, .kd = WIDTH, .ab = ab, .ldab = LD};
    double *w = doubles(N);
    double *q = doubles((int64_t)N * N);
    ASSERT_OK(
        tristar_matrix_solve(context_with("reduction=never"), &a, w, TRISTAR_COL_MAJOR, q, N));
    for (int64_t j = 0; j < N; j += N - 1) {
        long double error = 0;
        for (int64_t r = 0; r < N; r++)
            for (int64_t c = 0; c < N; c++)
                error += ((long double)symmetric_at(&a, r, c) - (r == c) * w[j]) * q[r + j * N] *
                         q[c + j * N];
        ck_assert_double_le((double)fabsl(error), 2.5e-15);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("bounds");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, all_vectors, 0, 3 * SHAPES);
    tcase_add_loop_test(all, the_outermost_vectors_of_a_large_order, 0, 2 * SHAPES);
    tcase_add_loop_test(all, rank_one, 0, 2);
    tcase_add_loop_test(all, huge_and_tiny_vectors_give_scaled_products, 0, 3);
    tcase_add_test(all, lengths_have_no_bias_along_a_chain);
    tcase_add_loop_test(all, a_heavy_root_does_not_drift_along_a_chain, 0, 10);
    return suite;
}
