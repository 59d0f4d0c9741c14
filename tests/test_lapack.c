/* The drop-in dstedc_, linked first. */
#include "tests/support.h"
#include "verify/lapack.h"

#include <dlfcn.h>

static int reported;

TRISTAR_API void xerbla_(const char *routine, const int *argument, size_t length);

void xerbla_(const char *routine, const int *argument, size_t length)
{
    reported = strncmp(routine, "DSTEDC", length) == 0 ? *argument : -1;
}

static double work;
static int iwork;

static int call(const char *compz, int n, const struct problem *p, int ldz, int lwork, int liwork)
{
    int info = 99;
    reported = 0;
    dstedc_(compz, &n, p->w, p->e, p->q, &ldz, &work, &lwork, &iwork, &liwork, &info, 1);
    ck_assert_int_eq(reported, info < 0 ? -info : 0);
    return info;
}

START_TEST(it_is_the_one_that_is_found)
{
    Dl_info where;
    ck_assert(dladdr(dlsym(RTLD_DEFAULT, "dstedc_"), &where));
    ck_assert_ptr_nonnull(strstr(where.dli_fname, "libtristar_lapack"));
}
END_TEST

START_TEST(workspace_queries)
{
    static const struct {
        const char *compz;
        int n, lwork, liwork;
    } sizes[] = {{"N", 1000, 1, 1},       {"I", 1, 1, 1},          {"V", 25, 48, 1},
                 {"I", 26, 781, 133},     {"v", 100, 41701, 4106}, {"I", 46338, 2147395597, 231693},
                 {"I", 46339, 1, 231698}, {"V", 30000, 1, 2430006}};
    for (int i = 0; i < COUNT(sizes); i++) {
        ck_assert_int_eq(
            call(sizes[i].compz, sizes[i].n, &(struct problem){0}, sizes[i].n, -(i % 2), -!(i % 2)),
            0);
        ck_assert_double_eq(work, sizes[i].lwork);
        ck_assert_int_eq(iwork, sizes[i].liwork);
    }
}
END_TEST

START_TEST(info)
{
    struct problem p = family("toeplitz", 26);
    p.q = doubles(p.n * p.n);
    memcpy(p.w, p.d, 26 * sizeof *p.w);
    ck_assert_int_eq(call("?", 26, &p, 26, 781, 133), -1);
    ck_assert_int_eq(call("I", -1, &p, 26, 781, 133), -2);
    ck_assert_int_eq(call("I", 26, &p, 25, 781, 133), -6);
    ck_assert_int_eq(call("I", 26, &p, 26, 780, 133), -8);
    ck_assert_int_eq(call("I", 26, &p, 26, 781, 132), -10);
    ck_assert_int_eq(call("I", 0, &p, 1, 1, 1), 0);
    ck_assert_int_eq(call("I", 26, &p, 26, 781, 133), 0);
    assert_accurate(&p, "dstedc_");
    p.w[3] = NAN;
    ck_assert_int_eq(call("I", 26, &p, 26, 781, 133), 27 + 26);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("lapack");
    TCase *all = test_case(suite, "all");
    tcase_add_test(all, it_is_the_one_that_is_found);
    tcase_add_test(all, workspace_queries);
    tcase_add_test(all, info);
    return suite;
}
