/* STCollection, and inputs on which other solvers failed, from the folder TRISTAR_TEST_DATA. */
#include "io/read.h"
#include "tests/support.h"

#include <float.h>
#include <glob.h>
#include <limits.h>

static const char *folder;
static glob_t matrices;

static const char *path_of(const char *name)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static struct problem read_problem(const char *path)
{
    struct matrix m;
    struct fault fault;
    ck_assert_msg(read_file(path, &(struct layout){0}, INFINITY, &m, &fault), "%s", fault.message);
    const struct problem p = {m.n, doubles(m.n), doubles(m.n), doubles(m.n), NULL};
    memcpy(p.d, m.d, (size_t)m.n * sizeof *p.d);
    memcpy(p.e, m.e, (size_t)m.n * sizeof *p.e);
    matrix_free(&m);
    return p;
}

static double next_number(FILE *file)
{
    char word[64];
    ck_assert_int_eq(fscanf(file, "%63s", word), 1);
    return strtod(word, NULL);
}

START_TEST(every_matrix)
{
    const char *path = matrices.gl_pathv[_i];
    if (strstr(path, "-nan.dat")) {
        struct matrix m;
        struct fault fault;
        ck_assert(!read_file(path, &(struct layout){0}, INFINITY, &m, &fault));
        ck_assert_msg(strstr(fault.message, "line") && strstr(fault.message, "NaN"), "%s",
                      fault.message);
        return;
    }
    struct problem p = read_problem(path);
    ASSERT_OK(tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w));
    assert_accurate(&p, path);
    for (int v = 0; v < (p.n > 1000 ? 4 : VARIANTS); v++)
        if (variant(v)) {
            solve_problem(&p, variant(v));
            assert_accurate(&p, path);
        }
    for (int64_t count = 1; count <= p.n && count < 40; count = 5 * count + 1) {
        tristar_selection some = {TRISTAR_BY_INDEX, (p.n - count) * (count % 4) / 3, count, 0, 0};
        ASSERT_OK(tristar_select(NULL, p.n, p.d, p.e, &some, p.w, TRISTAR_COL_MAJOR, p.q, p.n));
        assert_pairs_accurate(&(struct eigenpairs){p.n, count, p.d, p.e, p.w, p.q, p.n, false},
                              path);
    }
}
END_TEST

/* The Cholesky factor of T, scaled, and shifted to just below its spectrum. */
START_TEST(every_cholesky_factor)
{
    if (strstr(matrices.gl_pathv[_i], "-nan.dat"))
        return;
    const struct problem p = read_problem(matrices.gl_pathv[_i]);
    ASSERT_OK(tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w));
    const long double norm = fmax(fmax(-p.w[0], p.w[p.n - 1]), DBL_MIN);
    long double link = 0;
    for (int64_t i = 0; i < p.n; i++) {
        const long double pivot = sqrtl(p.d[i] / norm - p.w[0] / norm + 1e-13L - link * link);
        link = p.e[i] / norm / pivot;
        p.d[i] = (double)pivot;
        p.e[i] = (double)link;
    }
    assert_svd_accurate(&p, "", _i);
    if (p.n <= 1000)
        assert_svd_accurate(&p, variant(1), _i + 1);
}
END_TEST

/* The numbers after the order, in the file beside matrix `name`. */
static double *answers(const char *name, const char *extension, int64_t count)
{
    char path[64];
    snprintf(path, sizeof path, "faults/%s.%s", name, extension);
    FILE *file = fopen(path_of(path), "r");
    ck_assert_ptr_nonnull(file);
    double *numbers = doubles(count);
    next_number(file);
    for (int64_t i = 0; i < count; i++)
        numbers[i] = next_number(file);
    fclose(file);
    return numbers;
}

static struct problem read_fault(const char *name)
{
    char path[64];
    snprintf(path, sizeof path, "faults/%s.dat", name);
    return read_problem(path_of(path));
}

START_TEST(graded_values)
{
    static const char *const names[] = {
        "graded/morse-wall", "graded/hydrogen-loggrid", "graded/lognormal-20", "graded/geometric",
        "graded/indefinite", "graded/valley",           "graded/shuffled"};
    struct problem p = read_fault(names[_i]);
    const double *exact = answers(names[_i], "eig", p.n);
    solve_problem(&p, "");
    for (int64_t j = 0; j < p.n; j++)
        EXPECT(fabs(p.w[j] / exact[j] - 1) <= 1e-12, "value %ld is %g", (long)j, p.w[j]);
}
END_TEST

START_TEST(graded_rank_one_values)
{
    const double *input = answers("graded/dpr1-graded", "rank1", 13);
    const double *exact = answers("graded/dpr1-graded", "eig", 6);
    double d[6];
    double z[6];
    for (int64_t i = 0; i < 6; i++) {
        d[i] = input[1 + 2 * i];
        z[i] = input[2 + 2 * i];
    }
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_factor_rank_one(NULL, 6, d, z, input[0], &f));
    for (int j = 0; j < 6; j++)
        ck_assert_double_eq_tol(tristar_factorization_eigenvalues(f)[j] / exact[j], 1, 1e-12);
    tristar_factorization_destroy(f);
}
END_TEST

START_TEST(gauss_weights)
{
    static const char *const names[] = {"gauss/hermite-200", "gauss/laguerre-20",
                                        "gauss/laguerre-60", "gauss/lognormal-20"};
    struct problem p = read_fault(names[_i]);
    const double *rule = answers(names[_i], "rule", 2 * p.n);
    double *weights = doubles(p.n);
    ASSERT_OK(tristar_gauss(NULL, p.n, p.d, p.e, 1, p.w, weights));
    solve_problem(&p, "relative_ends=1");
    for (int64_t j = 0; j < p.n; j++) {
        const double exact = rule[2 * j + 1];
        EXPECT(fmax(fabs(weights[j] - exact), fabs(pow(p.q[j * p.n], 2) - exact)) <=
                   1e-11 * fmax(exact, 1e-290),
               "weight %ld is %g", (long)j, weights[j]);
    }
}
END_TEST

START_TEST(the_collection_is_there)
{
    ck_assert_uint_ge(matrices.gl_pathc, 72);
}
END_TEST

START_TEST(largest_doubles_do_not_overflow)
{
    struct problem p = read_problem(path_of("cases/lapack-bug0036-realmax.dat"));
    solve_problem(&p, "");
    ck_assert_double_eq(p.w[0], -DBL_MAX);
    ck_assert_double_eq(p.w[p.n - 1], DBL_MAX);
}
END_TEST

START_TEST(rank_one_cases)
{
    FILE *file = fopen(path_of(_i ? "cases/openblas-5877.rank1" : "cases/lapack-1166.rank1"), "r");
    ck_assert_ptr_nonnull(file);
    const int64_t n = (int64_t)next_number(file);
    const double rho = next_number(file);
    ck_assert_int_gt(n, 0);
    double *d = doubles(n);
    double *z = doubles(n);
    for (int64_t i = 0; i < n; i++) {
        d[i] = next_number(file);
        z[i] = next_number(file);
    }
    fclose(file);
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_factor_rank_one(NULL, n, d, z, rho, &f));
    assert_rank_one_accurate(n, d, z, rho, f);
    const double *w = tristar_factorization_eigenvalues(f);
    if (_i) {
        ck_assert_double_eq_tol(w[0], 1, 1e-15);
        ck_assert_double_eq_tol(w[6], 1, 1e-15);
        ck_assert_double_eq_tol(w[7], 81.0000002, 1e-12);
    } else {
        ck_assert_double_eq_tol(w[22], 1.3686332514315043e-4, 1e-18);
    }
    tristar_factorization_destroy(f);
}
END_TEST

Suite *test_suite(void)
{
    folder = getenv("TRISTAR_TEST_DATA");
    if (!folder || !*folder)
        return NULL;
    glob(path_of("*/*.dat"), 0, NULL, &matrices);
    glob(path_of("faults/bounds/[frs]*.dat"), GLOB_APPEND, NULL, &matrices);
    Suite *suite = suite_create("collection");
    TCase *all = test_case(suite, "all");
    tcase_add_test(all, the_collection_is_there);
    tcase_add_loop_test(all, every_matrix, 0, (int)matrices.gl_pathc);
    tcase_add_loop_test(all, every_cholesky_factor, 0, (int)matrices.gl_pathc);
    tcase_add_test(all, largest_doubles_do_not_overflow);
    tcase_add_loop_test(all, rank_one_cases, 0, 2);
    tcase_add_loop_test(all, graded_values, 0, 7);
    tcase_add_test(all, graded_rank_one_values);
    tcase_add_loop_test(all, gauss_weights, 0, 4);
    return suite;
}
