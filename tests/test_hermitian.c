/* Hermitian tridiagonal matrices, in complex arithmetic of extended precision. */
#include "tests/support.h"

#include <complex.h>
#include <float.h>

static long double complex at(const double *array, int64_t k)
{
    return array[2 * k] + I * (long double)array[2 * k + 1];
}

START_TEST(residuals_and_orthogonality)
{
    static const int64_t orders[] = {1, 2, 19, 150};
    static const double scales[] = {1, 1e-290, 1e290};
    const int64_t n = orders[_i % COUNT(orders)];
    const double scale = scales[_i % COUNT(scales)];
    const bool row_major = _i % 5 < 2;
    const int64_t down = row_major ? n + 1 : 1;
    const int64_t across = row_major ? 1 : n + 1;
    double *d = random_doubles(n, (uint64_t)_i);
    double *e = random_doubles(2 * n, (uint64_t)_i + 50);
    for (int64_t i = 0; i < 2 * n; i++)
        e[i] *= i % 46 < 43 ? scale : 0;
    for (int64_t i = 0; i < n; i++)
        d[i] *= scale / 8;
    double *w = doubles(n);
    double *q = doubles(2 * n * (n + 1));
    ASSERT_OK(tristar_hermitian_solve(NULL, n, d, e, w,
                                      row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, q, n + 1));
    for (int64_t j = 0; j < n; j++) {
        const double *x = q + 2 * j * across;
        long double square = 0;
        for (int64_t i = 0; i < n; i++)
            square += powl(cabsl(((long double)d[i] - w[j]) * at(x, i * down) +
                                 (i > 0 ? at(e, i - 1) * at(x, (i - 1) * down) : 0) +
                                 (i + 1 < n ? conjl(at(e, i)) * at(x, (i + 1) * down) : 0)),
                           2);
        EXPECT(sqrtl(square) <= 5e-15 * scale, "residual of vector %ld", (long)j);
        for (int64_t k = 0; k <= j; k++) {
            long double complex product = 0;
            for (int64_t i = 0; i < n; i++)
                product += conjl(at(q, i * down + k * across)) * at(x, i * down);
            EXPECT(cabsl(product - (k == j)) <= 5e-15, "vectors %ld and %ld", (long)k, (long)j);
        }
    }
    ASSERT_OK(tristar_hermitian_solve(NULL, n, d, e, d, TRISTAR_COL_MAJOR, NULL, 0));
    ck_assert_double_eq(largest_difference(n, d, w), 0);
}
END_TEST

/* Each job gives the real matrix's result, with row i times phase i. */
START_TEST(rows_parts_and_selections)
{
    enum { N = 140, LD = N + 3 };
    static const int64_t rows[] = {1, 2, 70, N - 1};
    static const int64_t columns[] = {0, 5, 99};
    const bool row_major = _i % 2;
    const int job = _i / 2;
    const tristar_layout layout = row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
    const tristar_matrix h = {TRISTAR_HERMITIAN_TRIDIAGONAL, N, .d = random_doubles(N, 1),
                              .e = random_doubles(2L * N, 2)};
    double moduli[N];
    double phases[2 * N];
    ASSERT_OK(tristar_hermitian_phases(N, h.e, moduli, phases));
    const tristar_matrix both[] = {{TRISTAR_TRIDIAGONAL, N, .d = h.d, .e = moduli}, h};
    double w[2][N] = {{0}};
    double *q[] = {doubles(1L * N * LD), doubles(2L * N * LD)};
    tristar_selection s = {0};
    for (int k = 0; k < 2; k++) {
        s = job == 2 ? (tristar_selection){TRISTAR_BY_INDEX, .first = 7, .count = 3}
                     : (tristar_selection){TRISTAR_BY_VALUE, 0, N, -9, 1};
        const tristar_part part = {COUNT(rows), COUNT(columns), rows, columns};
        ASSERT_OK(job == 0   ? tristar_matrix_solve_rows(NULL, &both[k], w[k], COUNT(rows), rows,
                                                         layout, q[k], LD)
                  : job == 1 ? tristar_matrix_solve_part(NULL, NULL, &both[k], w[k], &part, layout,
                                                         q[k], LD)
                             : tristar_matrix_select(NULL, &both[k], &s, w[k], layout, q[k], LD));
    }
    ck_assert_double_eq(largest_difference(N, w[0], w[1]), 0);
    ck_assert_int_gt(s.count, 2);
    for (int64_t i = 0; i < (job < 2 ? COUNT(rows) : N); i++)
        for (int64_t j = 0; j < (job == 0 ? N : job == 1 ? COUNT(columns) : s.count); j++) {
            const int64_t k = row_major ? i * LD + j : i + j * LD;
            EXPECT(cabsl(at(q[1], k) - at(phases, job < 2 ? rows[i] : i) * q[0][k]) <=
                       DBL_EPSILON * fabs(q[0][k]),
                   "row %ld, column %ld", (long)i, (long)j);
        }
}
END_TEST

/* A uniform field would make every rounding error alike. */
START_TEST(phases_do_not_drift)
{
    const int64_t n = 200000;
    double *e = doubles(2 * n);
    double *moduli = doubles(n);
    double *phases = doubles(2 * n);
    for (int64_t i = 0; i < 2 * n; i++)
        e[i] = i % 2 ? 4 : -3;
    ASSERT_OK(tristar_hermitian_phases(n, e, moduli, phases));
    for (int64_t i = 0; i + 1 < n; i++)
        EXPECT(moduli[i] == 5 &&
                   cabsl(5 * at(phases, i + 1) * conjl(at(phases, i)) - at(e, i)) < 5e-15,
               "link %ld", (long)i);
}
END_TEST

START_TEST(bad_input_is_named)
{
    double w[3] = {0};
    ASSERT_FAILS(tristar_hermitian_phases(3, (double[]){1, 1, 0, NAN}, w, NULL),
                 TRISTAR_ERROR_NOT_FINITE, "e[1] is NaN");
    ASSERT_FAILS(tristar_hermitian_phases(2, (double[]){DBL_MAX, DBL_MAX}, w, NULL),
                 TRISTAR_ERROR_OVERFLOW, "e[0]");
    ASSERT_FAILS(tristar_hermitian_solve(NULL, 2, w, w, w, TRISTAR_COL_MAJOR, w, 1),
                 TRISTAR_ERROR_ARGUMENT, "ldq is 1");
    ASSERT_OK(tristar_hermitian_solve(NULL, 0, NULL, NULL, NULL, TRISTAR_COL_MAJOR, NULL, 0));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("hermitian");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, residuals_and_orthogonality, 0, 12);
    tcase_add_loop_test(all, rows_parts_and_selections, 0, 8);
    tcase_add_test(all, phases_do_not_drift);
    tcase_add_test(all, bad_input_is_named);
    return suite;
}
