/* Unsymmetric tridiagonal matrices, against closed forms and in extended precision. */
#include "base/random.h"
#include "tests/support.h"

struct chain {
    int64_t n;
    double *d, *lower, *upper;
};

static struct chain chain_of(int64_t n)
{
    return (struct chain){n, doubles(n), doubles(n), doubles(n)};
}

static tristar_matrix matrix_of(const struct chain *c, bool transposed)
{
    return (tristar_matrix){TRISTAR_UNSYMMETRIC_TRIDIAGONAL, c->n, c->d,
                            transposed ? c->upper : c->lower,
                            .upper = transposed ? c->lower : c->upper};
}

/* Beside the longest row or column, which is at most the norm. The entries of x are `step` apart.
 */
static void assert_eigenvector(const tristar_matrix *a, double value, const double *x, int64_t step)
{
    long double norm = 0;
    long double residual = 0;
    long double length = 0;
    for (int64_t i = 0; i < a->n; i++) {
        const int64_t before = i > 0 ? i - 1 : 0;
        const int64_t after = i + 1 < a->n ? i + 1 : i;
        const long double d = a->d[i];
        const long double left = i > 0 ? a->e[before] : 0;
        const long double above = i > 0 ? a->upper[before] : 0;
        const long double right = after > i ? a->upper[i] : 0;
        const long double below = after > i ? a->e[i] : 0;
        const long double r =
            left * x[before * step] + (d - value) * x[i * step] + right * x[after * step];
        const long double row = d * d + left * left + right * right;
        const long double column = d * d + above * above + below * below;
        norm = row > norm ? row : norm;
        norm = column > norm ? column : norm;
        residual += r * r;
        length += (long double)x[i * step] * x[i * step];
    }
    EXPECT(sqrtl(residual) <= 2e-14 * sqrtl(norm), "the residual of %g is %Lg", value,
           sqrtl(residual / norm));
    EXPECT(fabsl(length - 1) <= 2e-15, "the length of %g's vector is off by %Lg", value,
           length - 1);
}

/* Returns the checked vectors, in columns. */
static double *solved(const struct chain *c, bool left, double *w)
{
    const tristar_matrix a = matrix_of(c, left);
    double *x = doubles(c->n * c->n);
    ASSERT_OK(tristar_matrix_solve(NULL, &a, w, TRISTAR_COL_MAJOR, x, c->n));
    for (int64_t j = 0; j < c->n; j++)
        assert_eigenvector(&a, w[j], x + j * c->n, 1);
    return x;
}

static double dot(int64_t n, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

/* Vector j is r^i sin((i + 1) (j + 1) pi / (n + 1)), and the last ratio makes D span 1e2700. */
START_TEST(convection)
{
    enum { N = 300 };
    static const double ratios[] = {1, 1.01, 0.5, 0x1p30};
    const double r = ratios[_i];
    const struct chain c = chain_of(N);
    for (int64_t i = 0; i < N; i++) {
        c.d[i] = 2;
        c.lower[i] = -r;
        c.upper[i] = -1 / r;
    }
    double w[N];
    double exact[N];
    const double *x = solved(&c, false, w);
    for (int64_t j = 0; j < N; j++) {
        const double angle = M_PI * (double)(j + 1) / (N + 1);
        EXPECT(fabs(w[j] - 2 + 2 * cos(angle)) <= 1e-14, "value %ld", (long)j);
        for (int64_t i = 0; i < N; i++)
            exact[i] = pow(r, (double)(r > 1 ? i + 1 - N : i)) * sin(angle * (double)(i + 1));
        const double factor = dot(N, exact, x + j * N) / dot(N, exact, exact);
        for (int64_t i = 0; i < N; i++)
            EXPECT(fabs(x[i + j * N] - factor * exact[i]) <= 1e-11, "vector %ld", (long)j);
    }
}
END_TEST

/* Ehrenfest's urns: the values are -2k, and the vectors of 0 are constant and binomial. */
START_TEST(a_birth_and_death_chain)
{
    enum { N = 401 };
    const struct chain c = chain_of(N);
    for (int64_t i = 0; i < N; i++) {
        c.d[i] = 1 - N;
        c.lower[i] = (double)(i + 1);
        c.upper[i] = (double)(N - 1 - i);
    }
    double w[N];
    const double *right = solved(&c, false, w) + (int64_t)N * (N - 1);
    const double *left = solved(&c, true, w) + (int64_t)N * (N - 1);
    for (int64_t i = 0; i + 1 < N; i++) {
        EXPECT(fabs(w[i] + 2 * c.upper[i]) <= 1e-14 * N, "value %ld", (long)i);
        EXPECT(fabs(right[i] / right[N - 1] - 1) <= 1e-12, "right entry %ld", (long)i);
        EXPECT(fabs(left[i + 1] / left[i] * c.lower[i] / c.upper[i] - 1) <= 1e-12, "left entry %ld",
               (long)i);
    }
}
END_TEST

/* Wilkinson's matrices, alone and glued, have values that are equal to rounding error. */
START_TEST(left_and_right_vectors_pair_up)
{
    static const struct {
        int64_t order, copies;
        double glue, ratio;
    } cases[] = {
        {21, 1, 0, 2}, {41, 1, 0, 1.4}, {21, 8, 1e-9, 1.08}, {21, 8, 1e-14, 1.08}, {21, 3, 0, 2}};
    const int64_t order = cases[_i].order;
    const int64_t n = order * cases[_i].copies;
    const struct chain c = chain_of(n);
    for (int64_t i = 0; i < n; i++) {
        const double link = (i + 1) % order ? 1 : cases[_i].glue;
        c.d[i] = (double)llabs(i % order - order / 2);
        c.lower[i] = link * cases[_i].ratio;
        c.upper[i] = link / cases[_i].ratio;
    }
    double *w = doubles(2 * n);
    const double *x = solved(&c, false, w);
    const double *y = solved(&c, true, w + n);
    ck_assert_double_eq(largest_difference(n, w, w + n), 0);
    for (int64_t j = 0; j < n; j++)
        w[j] = sqrt(dot(n, y + j * n, x + j * n));
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k < n; k++)
            EXPECT(k == j || fabs(dot(n, y + k * n, x + j * n)) <= 1e-6 * w[j] * w[k],
                   "vectors %ld and %ld", (long)k, (long)j);
}
END_TEST

static double uniform(uint64_t *state)
{
    return fabs(ts_random_uniform((*state)++));
}

static double one_of(int kind, const double *choices, int count)
{
    return choices[kind % count];
}

#define ONE_OF(kind, ...) one_of(kind, (double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))

/* Round numbers, repeated wells, pairs of zeros and links all but 0, under smooth and wild D. */
START_TEST(seeded_mixtures)
{
    for (int kind = 0; kind < 7 * 5 * 6; kind++) {
        uint64_t state = (uint64_t)(kind + 1000 * _i) << 20;
        const struct chain c = chain_of((int64_t)ONE_OF(_i, 1, 2, 3, 6, 12, 40));
        const double scale = ONE_OF(kind / 11, 1, 1e-150, 1e150);
        for (int64_t i = 0; i < c.n; i++) {
            const double x = uniform(&state);
            const double y = uniform(&state);
            const double z = uniform(&state);
            const double link =
                ONE_OF(kind, y, 1, pow(10, -20 * y), y < 0.3 ? 0 : -1, i % 7 == 6 ? 1e-11 : 1);
            const double tiny = fmax(fabs(link), 1e-50);
            const double ratio = ONE_OF(kind, 0.1 + z, 2, pow(10, 200 * z - 100), tiny,
                                        i % 14 < 7 ? 1 / tiny : tiny, 2 * i < c.n ? 8 : 0.125);
            c.d[i] = scale * ONE_OF(kind, x - 0.5, 1, 0, floor(5 * x) - 2, (double)llabs(i % 7 - 3),
                                    pow(10, -30 * x), 1 + 1e-14 * floor(9 * x));
            c.lower[i] = scale * link * ratio;
            c.upper[i] = scale * link / ratio;
        }
        double *w = doubles(c.n);
        solved(&c, false, w);
        solved(&c, true, w);
    }
}
END_TEST

/* By either method and in either layout, with the same bits on StarPU. */
START_TEST(selections_and_counts)
{
    enum { N = 200, FIRST = 20, WANTED = 11, LD = N + 1 };
    const bool by_rows = _i % 2;
    const struct chain c = {N, random_doubles(N, 1), doubles(N), doubles(N)};
    for (int64_t i = 0; i < N; i++) {
        c.lower[i] = 5;
        c.upper[i] = 1 / (double)(i + 1);
    }
    const tristar_matrix a = matrix_of(&c, false);
    double all[N];
    double w[WANTED];
    double *x[] = {doubles((int64_t)LD * N), doubles((int64_t)LD * N)};
    ASSERT_OK(tristar_matrix_eigenvalues(NULL, &a, all));
    tristar_selection s = {TRISTAR_BY_VALUE, .low = (all[FIRST - 1] + all[FIRST]) / 2,
                           .high = (all[FIRST + WANTED - 1] + all[FIRST + WANTED]) / 2};
    ASSERT_OK(tristar_matrix_count(NULL, &a, s.low, s.high, &s.first, &s.count));
    ck_assert(s.first == FIRST && s.count == WANTED);
    static const char *const settings[2][2] = {
        {"selection=direct execution=direct", "selection=direct execution=starpu"},
        {"selection=factor execution=direct", "selection=factor execution=starpu"}};
    for (int k = 0; k < 2; k++)
        ASSERT_OK(tristar_matrix_select(context_with(settings[_i / 2][k]), &a, &s, w,
                                        by_rows ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR, x[k], LD));
    ck_assert_double_eq(largest_difference((int64_t)LD * N, x[0], x[1]), 0);
    ck_assert_double_le(largest_difference(WANTED, w, all + FIRST), 1e-14);
    const int64_t step = by_rows ? LD : 1;
    for (int64_t j = 0; j < WANTED; j++) {
        const double *vector = x[0] + j * (by_rows ? 1 : LD);
        assert_eigenvector(&a, w[j], vector, step);
        double peak = 0;
        for (int64_t i = 0; i < N; i++)
            peak = fabs(vector[i * step]) > fabs(peak) ? vector[i * step] : peak;
        ck_assert_double_gt(peak, 0);
    }
}
END_TEST

START_TEST(refusals_are_clear)
{
    const struct chain c = {3, (double[]){1, 2, 3}, (double[]){1, -1}, (double[]){2, -2}};
    tristar_matrix a = matrix_of(&c, false);
    const int64_t row = 0;
    double w[3];
    const tristar_status bad = TRISTAR_ERROR_ARGUMENT;
    const tristar_layout layout = TRISTAR_ROW_MAJOR;
    const char *const words = "needs a symmetric matrix";
    ASSERT_FAILS(tristar_matrix_factor(NULL, &a, &(tristar_factorization *){NULL}), bad, words);
    ASSERT_FAILS(tristar_matrix_accumulate(NULL, &a, w, layout, 1, doubles(3), 3), bad, words);
    ASSERT_FAILS(tristar_matrix_stream(NULL, &a, w, 1, NULL, NULL, NULL), bad, words);
    ASSERT_FAILS(tristar_matrix_solve_rows(NULL, &a, w, 1, &row, layout, w, 3), bad, words);
    ASSERT_FAILS(tristar_matrix_solve_part(NULL, NULL, &a, w, NULL, layout, w, 3), bad, words);
    for (int k = 0; k < 2; k++) {
        c.upper[1] = k;
        ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), bad, "in row 1,");
    }
    c.upper[1] = NAN;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), TRISTAR_ERROR_NOT_FINITE, "upper[1]");
    a.upper = NULL;
    ASSERT_FAILS(tristar_matrix_eigenvalues(NULL, &a, w), bad, "upper is NULL");
    a.n = 0;
    ASSERT_OK(tristar_matrix_solve(NULL, &a, NULL, layout, NULL, 1));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("unsymmetric");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, convection, 0, 4);
    tcase_add_test(all, a_birth_and_death_chain);
    tcase_add_loop_test(all, left_and_right_vectors_pair_up, 0, 5);
    tcase_add_loop_test(all, seeded_mixtures, 0, 12);
    tcase_add_loop_test(all, selections_and_counts, 0, 4);
    tcase_add_test(all, refusals_are_clear);
    return suite;
}
