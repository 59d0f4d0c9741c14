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
    struct tridiagonal m;
    struct fault fault;
    ck_assert_msg(read_path(path, INFINITY, &m, &fault), "%s", fault.message);
    const struct problem p = {m.n, doubles(m.n), doubles(m.n), doubles(m.n), NULL};
    memcpy(p.d, m.d, (size_t)m.n * sizeof *p.d);
    memcpy(p.e, m.e, (size_t)m.n * sizeof *p.e);
    tridiagonal_free(&m);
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
        struct tridiagonal m;
        struct fault fault;
        ck_assert(!read_path(path, INFINITY, &m, &fault));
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
    Suite *suite = suite_create("collection");
    TCase *all = test_case(suite, "all");
    tcase_add_test(all, the_collection_is_there);
    tcase_add_loop_test(all, every_matrix, 0, (int)matrices.gl_pathc);
    tcase_add_test(all, largest_doubles_do_not_overflow);
    tcase_add_loop_test(all, rank_one_cases, 0, 2);
    return suite;
}
