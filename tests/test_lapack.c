/* The drop-in, linked first, and with nothing passed on. */
#include "tests/graded.h"
#include "verify/lapack.h"

#include <dlfcn.h>
#include <fenv.h>

void dsteqr_(const char *compz, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, int *info, size_t);
void dpbstf_(const char *uplo, const int *n, const int *kd, double *ab, const int *ldab, int *info,
             size_t);
__typeof__(dsteqr_) zsteqr_;
__typeof__(dstemr_) zstemr_;

void scipy_dstemr_64_(const char *jobz, const char *range, const int64_t *n, double *d, double *e,
                      const double *vl, const double *vu, const int64_t *il, const int64_t *iu,
                      int64_t *m, double *w, double *z, const int64_t *ldz, const int64_t *nzc,
                      int64_t *isuppz, int64_t *tryrac, double *work, const int64_t *lwork,
                      int64_t *iwork, const int64_t *liwork, int64_t *info);

static int64_t reported;
static char reporter[8];

TRISTAR_API void xerbla_(const char *routine, const int *argument, size_t length);

void xerbla_(const char *routine, const int *argument, size_t length)
{
    reported = *argument;
    memcpy(reporter, routine, length);
}

static double work;
static int iwork;

static int call(const char *compz, int n, const struct problem *p, int ldz, int lwork, int liwork)
{
    int info = 99;
    reported = 0;
    dstedc_(compz, &n, p->w, p->e, p->q, &ldz, &work, &lwork, &iwork, &liwork, &info, 1);
    ck_assert_int_eq(reported, info < 0 ? -info : 0);
    ck_assert(info >= 0 || strcmp(reporter, "DSTEDC") == 0);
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

START_TEST(stedc_info)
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

static double *copy(int64_t count, const double *from)
{
    return memcpy(doubles(count + 1), from, (size_t)count * sizeof *from);
}

static int steqr(int parts, const char *compz, const struct problem *p, double *z, int ldz)
{
    const int n = (int)p->n;
    int info = 99;
    memcpy(p->w, p->d, (size_t)n * sizeof *p->w);
    (parts == 2 ? zsteqr_ : dsteqr_)(compz, &n, p->w, copy(n - 1, p->e), z, &ldz, NULL, &info, 1);
    return info;
}

/* Z has dense, sparse and zero rows, and a row of padding. */
START_TEST(steqr_multiplies_every_kind_of_row)
{
    const int parts = 1 + _i % 2;
    const int64_t n = 420;
    const int64_t ld = parts * (n + 1);
    struct problem p = _i < 2 ? family("legendre", n) : hard_problem((uint64_t)_i, n);
    double *identity = random_doubles(ld * n, 1);
    ck_assert_int_eq(steqr(parts, "I", &p, identity, (int)n + 1), 0);
    p.q = doubles(n * n);
    for (int64_t k = 0; k < n * n; k++) {
        const double *entry = identity + k / n * ld + k % n * parts;
        p.q[k] = entry[0];
        EXPECT(parts == 1 || entry[1] == 0, "an imaginary part is %g", entry[1]);
    }
    assert_accurate(&p, "steqr");

    double *z = random_doubles(ld * n, 2);
    for (int64_t k = 0; k < ld * n; k++)
        z[k] *=
            k % ld % 3 == 0 || (k / ld + k % ld) % (n / (1 + k % ld % 7)) == 0 ? k % ld != 4 : 0;
    const double *before = copy(ld * n, z);
    ck_assert_int_eq(steqr(parts, "v", &p, z, (int)n + 1), 0);
    for (int64_t i = 0; i < ld; i += i < 42 || i >= ld - 12 ? 1 : 9)
        for (int64_t j = 0; j < n; j++) {
            double sum = 0;
            for (int64_t k = 0; k < n; k++)
                sum += before[i + k * ld] * p.q[k + j * n];
            const double expected = i < parts * n ? sum : before[i + j * ld];
            EXPECT(fabs(z[i + j * ld] - expected) < 2e-13, "entry (%d, %d)", (int)i, (int)j);
        }
}
END_TEST

/* Golub and Welsch's method, from I, from e1 alone, and from e1 above dense rows. */
START_TEST(steqr_keeps_tiny_entries)
{
    const int64_t n = 150;
    const struct problem p = family("hermite", n);
    double *z = _i == 2 ? random_doubles(n * n, 1) : doubles(n * n);
    for (int64_t j = 0; j < n; j++)
        z[j * n] = j == 0;
    ck_assert_int_eq(steqr(1, _i ? "V" : "I", &p, z, (int)n), 0);
    for (int64_t j = 0; j < n; j += 7) {
        const long double exact = exact_vector(&p, exact_value(&p, j))[0];
        ck_assert_double_eq_tol((double)fabsl(z[j * n] / exact), 1, 1e-12);
    }
    ck_assert_double_lt(fabs(z[0]), 1e-50);
}
END_TEST

struct stemr {
    int parts;
    const char *jobz, *range;
    double vl, vu;
    int il, iu, nzc, lwork, tryrac, m;
    int *isuppz;
};

static int stemr(const struct problem *p, struct stemr *s)
{
    const int n = (int)p->n;
    const int liwork = 10 * n;
    int info = 99;
    s->isuppz = test_alloc(2 * p->n, sizeof(int));
    (s->parts == 2 ? zstemr_ : dstemr_)(s->jobz, s->range, &n, copy(n, p->d), copy(n - 1, p->e),
                                        &s->vl, &s->vu, &s->il, &s->iu, &s->m, p->w, p->q, &n,
                                        &s->nzc, s->isuppz, &s->tryrac, &work, &s->lwork, &iwork,
                                        &liwork, &info, 1, 1);
    return info;
}

START_TEST(stemr_counts_selects_and_finds_supports)
{
    enum { N = 90 };
    struct problem p = family("toeplitz", N);
    p.e[39] = 0;
    p.q = random_doubles(2 * (int64_t)N * N, 1);
    const double low = (double)(exact_value(&p, 9) + exact_value(&p, 10)) / 2;
    const double high = (double)(exact_value(&p, 29) + exact_value(&p, 30)) / 2;
    struct stemr s = {1 + _i % 2, "V", _i < 2 ? "V" : "i", low, high, 11, 30, -1, 18 * N, 0,
                      0,          NULL};
    ck_assert_int_eq(stemr(&p, &s), 0);
    ck_assert(p.q[0] == 20 && (s.parts == 1 || p.q[1] == 0) && work == 18 * N && iwork == 10 * N);
    s.nzc = 19;
    ck_assert_int_eq(stemr(&p, &s), -14);
    ck_assert_int_eq(reported, 14);
    ck_assert_str_eq(reporter, s.parts == 2 ? "ZSTEMR" : "DSTEMR");
    s.nzc = 20;
    s.lwork--;
    ck_assert_int_eq(stemr(&p, &s), -17);
    s.lwork++;
    ck_assert_int_eq(stemr(&p, &s), 0);
    ck_assert_int_eq(s.m, 20);
    for (int64_t j = 0; j < s.m; j++) {
        const long double value = exact_value(&p, 10 + j);
        const double *z = p.q + j * N * s.parts;
        const int *support = s.isuppz + 2 * j;
        ck_assert_double_eq_tol(p.w[j], (double)value, 1e-14);
        ck_assert(z[(support[0] - 1L) * s.parts] != 0 && z[(support[1] - 1L) * s.parts] != 0);
        ck_assert_int_le(support[1] - support[0], 49);
        double square = 0;
        for (int64_t i = 0; i < N; i++) {
            const double *x = z + i * s.parts;
            const double residual = (p.d[i] - p.w[j]) * *x +
                                    (i > 0 ? p.e[i - 1] * x[-s.parts] : 0) +
                                    (i + 1 < N ? p.e[i] * x[s.parts] : 0);
            EXPECT(fabs(residual) < 2e-14 && (s.parts == 1 || x[1] == 0), "row %d", (int)i);
            EXPECT(*x == 0 || (i + 1 >= support[0] && i < support[1]), "row %d is outside", (int)i);
            square += *x * *x;
        }
        ck_assert_double_eq_tol(square, 1, 2e-14);
    }
}
END_TEST

START_TEST(stemr_error_exits)
{
    struct problem p = family("toeplitz", 4);
    p.q = doubles(32);
    struct stemr bad[] = {{1, "?", "A", .m = -1},
                          {1, "V", "?", .m = -2},
                          {2, "N", "V", 1, 1, .m = -7},
                          {1, "V", "I", .il = 5, .iu = 5, .m = -8},
                          {2, "V", "I", .il = 2, .iu = 1, .m = -9},
                          {1, "V", "A", .nzc = 3, .lwork = 72, .m = -14},
                          {1, "N", "A", .lwork = 47, .m = -17}};
    for (int i = 0; i < COUNT(bad); i++) {
        const int expected = bad[i].m;
        ck_assert_int_eq(stemr(&p, &bad[i]), expected);
        ck_assert_int_eq(reported, -expected);
    }
    /* A query for workspace must not read the matrix. */
    p.d[0] = NAN;
    ck_assert_int_eq(stemr(&p, &(struct stemr){1, "N", "V", 0, 1, .lwork = -1}), 0);
    ck_assert(work == 48 && iwork == 32);
    ck_assert_int_gt(stemr(&p, &(struct stemr){1, "N", "A", .lwork = 48}), 0);
}
END_TEST

START_TEST(tryrac_is_honest)
{
    struct problem p = graded_problem(_i, 150, 100, 1);
    p.q = doubles(p.n * p.n);
    struct stemr s = {1, _i % 2 ? "N" : "V", "A", .nzc = 100, .lwork = 1800, .tryrac = 1};
    ck_assert_int_eq(stemr(&p, &s), 0);
    ck_assert_int_eq(s.tryrac, 1);
    assert_relatively_accurate(&p, 0, p.n, p.w, 1e-13);
    p.d[50] = 0;
    ck_assert_int_eq(stemr(&p, &s), 0);
    ck_assert_int_eq(s.tryrac, 0);
}
END_TEST

/* A zero diagonal makes the test for dominance divide by zero. */
START_TEST(no_floating_point_exception_shows)
{
    struct problem p = family("hermite", 60);
    p.q = doubles(p.n * p.n);
    struct stemr s = {1, "V", "A", .nzc = 60, .lwork = 1080, .tryrac = 1};
    feclearexcept(FE_ALL_EXCEPT);
    ck_assert_int_eq(stemr(&p, &s), 0);
    ck_assert_int_eq(steqr(1, "V", &p, p.q, 60), 0);
    ck_assert_int_eq(fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), 0);
}
END_TEST

struct sbevd {
    const char *jobz, *uplo;
    int n, kd, ldab, ldz, lwork, liwork;
    int info; /* the one expected */
};

static void sbevd(const struct sbevd *s, double *ab, double *w, double *z)
{
    int info = 99;
    reported = 0;
    dsbevd_(s->jobz, s->uplo, &s->n, &s->kd, ab, &s->ldab, w, z, &s->ldz, &work, &s->lwork, &iwork,
            &s->liwork, &info, 1, 1);
    ck_assert_int_eq(info, s->info);
    ck_assert_int_eq(reported, info < 0 ? -info : 0);
    ck_assert(info >= 0 || strcmp(reporter, "DSBEVD") == 0);
}

START_TEST(sbevd_queries_and_error_exits)
{
    static const struct {
        struct sbevd call;
        int lwork, liwork;
    } cases[] = {{{"?", "U", 2, 0, 1, 2, 19, 13, -1}, 0, 0},
                 {{"V", "?", 2, 0, 1, 2, 19, 13, -2}, 0, 0},
                 {{"V", "U", -1, 0, 1, 2, 19, 13, -3}, 0, 0},
                 {{"V", "U", 2, -1, 1, 2, 19, 13, -4}, 0, 0},
                 {{"V", "U", 2, 1, 1, 2, -1, 13, -6}, 0, 0},
                 {{"V", "U", 2, 0, 1, 1, 19, 13, -9}, 0, 0},
                 {{"V", "U", 2, 0, 1, 2, 18, 13, -11}, 19, 13},
                 {{"V", "U", 2, 0, 1, 2, 19, 12, -13}, 19, 13},
                 {{"v", "l", 0, 0, 1, 1, 1, 1, 0}, 1, 1},
                 {{"N", "L", 100, 2, 3, 1, 0, -1, 0}, 200, 1},
                 {{"V", "L", 100, 2, 3, 100, -1, 0, 0}, 20501, 503},
                 {{"V", "L", 40000, 2, 3, 40000, -1, 0, 0}, 1, 200003}};
    for (int i = 0; i < COUNT(cases); i++) {
        work = iwork = 0;
        sbevd(&cases[i].call, NULL, NULL, NULL);
        ck_assert(work == cases[i].lwork && iwork == cases[i].liwork);
    }
}
END_TEST

/* The square of the chain of springs. NaN fills the padding and the unused corner. */
START_TEST(sbevd_leaves_a_similar_matrix)
{
    enum { N = 70, LDAB = 4, LDZ = N + 1 };
    const bool lower = _i % 2;
    const int64_t step = lower ? 1 : LDAB - 1;
    double *ab = doubles((int64_t)LDAB * N);
    double *diagonal = ab + (lower ? 0 : 2);
    for (int i = 0; i < LDAB * N; i++)
        ab[i] = NAN;
    for (int64_t j = 0; j < N; j++)
        for (int64_t k = 0; k <= 2 && j + k < N; k++)
            diagonal[j * LDAB + k * step] = (double[]){j % (N - 1) ? 6 : 5, -4, 1}[k];
    double w[N];
    double *z = _i < 2 ? doubles((int64_t)LDZ * N) : NULL;
    struct sbevd s = {z ? "V" : "N", lower ? "L" : "U", N, 2, LDAB, z ? LDZ : 1, 20000, 400, 0};
    sbevd(&s, ab, w, z);
    for (int64_t j = 0; j < N; j++) {
        const double angle = (double)(j + 1) * M_PI / (N + 1);
        ck_assert_double_eq_tol(w[j], pow(2 - 2 * cos(angle), 2), 1e-13);
        ck_assert(diagonal[j * LDAB] == w[j] && (j == N - 1 || diagonal[j * LDAB + step] == 0));
        ck_assert(isnan(ab[j * LDAB + 3]));
        if (z)
            ck_assert_double_eq_tol(fabs(z[j * LDZ]), sqrt(2.0 / (N + 1)) * sin(angle), 1e-10);
    }
    diagonal[LDAB] = NAN;
    s.info = N - 1;
    sbevd(&s, ab, w, z);
}
END_TEST

void zhbevx_(const char *jobz, const char *range, const char *uplo, const int *n, const int *kd,
             double *ab, const int *ldab, double *q, const int *ldq, const double *vl,
             const double *vu, const int *il, const int *iu, const double *abstol, int *m,
             double *w, double *z, const int *ldz, double *work, double *rwork, int *iwork,
             int *ifail, int *info, size_t, size_t, size_t);

/* What LAPACK's testers leave out: Q^H A Q is the matrix that is left in AB, and failures.
 * A = [2 i; -i 2] has the eigenvalues 1 and 3, with the vectors (1, i) and (1, -i). */
START_TEST(hbevx_leaves_a_reduction)
{
    double ab[] = {NAN, NAN, 2, NAN, 0, 1, 2, NAN};
    double q[8];
    double z[4];
    double w[2];
    double reals[14];
    int integers[10];
    int ifail[] = {7, 7};
    const int two = 2;
    int m = 7;
    int info = 7;
    ab[4] = _i ? NAN : 0;
    zhbevx_("V", "V", "U", &two, &(int){1}, ab, &two, q, &two, &(double){2}, &(double){4}, NULL,
            NULL, &(double){0}, &m, w, z, &two, reals, reals, integers, ifail, &info, 1, 1, 1);
    if (_i) {
        ck_assert(info == 2 && m == 0 && ifail[0] == 1 && ifail[1] == 2);
        return;
    }
    ck_assert(info == 0 && m == 1 && ifail[0] == 0 && w[0] == ab[6]);
    ck_assert_double_lt(largest_difference(6, ab + 2, (double[]){1, 0, 0, 0, 3, 0}), 1e-15);
    for (int64_t j = 0; j < 2; j++) {
        const double *x = q + 4 * j;
        const double sign = j ? -1 : 1;
        ck_assert_double_eq_tol(hypot(x[0], x[1]), M_SQRT1_2, 1e-15);
        ck_assert_double_lt(hypot(x[2] + sign * x[1], x[3] - sign * x[0]), 1e-15);
    }
    ck_assert_double_eq(largest_difference(4, z, q + 4), 0);
}
END_TEST

struct sbgvd {
    const char *jobz, *uplo;
    int n, ka, kb, ldab, ldbb, ldz, lwork, liwork;
};

static int sbgvd(const struct sbgvd *s, double *ab, double *bb, double *w, double *z)
{
    int info = 99;
    reported = 0;
    dsbgvd_(s->jobz, s->uplo, &s->n, &s->ka, &s->kb, ab, &s->ldab, bb, &s->ldbb, w, z, &s->ldz,
            &work, &s->lwork, &iwork, &s->liwork, &info, 1, 1);
    ck_assert_int_eq(reported, info < 0 ? -info : 0);
    ck_assert(info >= 0 || strcmp(reporter, "DSBGVD") == 0);
    return info;
}

START_TEST(sbgvd_queries_and_error_exits)
{
    static const struct {
        struct sbgvd call;
        int info, lwork, liwork;
    } cases[] = {{{"?", "U", 2, 1, 1, 2, 2, 2, 19, 13}, -1, 0, 0},
                 {{"V", "?", 2, 1, 1, 2, 2, 2, 19, 13}, -2, 0, 0},
                 {{"V", "U", -1, 1, 1, 2, 2, 2, 19, 13}, -3, 0, 0},
                 {{"V", "U", 2, -1, 1, 2, 2, 2, 19, 13}, -4, 0, 0},
                 {{"V", "U", 2, 1, -1, 2, 2, 2, 19, 13}, -5, 0, 0},
                 {{"V", "U", 2, 0, 1, 2, 2, 2, 19, 13}, -5, 0, 0},
                 {{"V", "U", 2, 1, 1, 1, 2, 2, 19, 13}, -7, 0, 0},
                 {{"V", "U", 2, 1, 1, 2, 1, 2, 19, 13}, -9, 0, 0},
                 {{"V", "U", 2, 1, 1, 2, 2, 1, 19, 13}, -12, 0, 0},
                 {{"V", "U", 2, 1, 1, 2, 2, 2, 18, 13}, -14, 19, 13},
                 {{"V", "U", 2, 1, 1, 2, 2, 2, 19, 12}, -16, 19, 13},
                 {{"v", "l", 0, 0, 0, 1, 1, 1, 1, 1}, 0, 1, 1},
                 {{"N", "L", 100, 2, 1, 3, 2, 1, 0, -1}, 0, 200, 1}};
    for (int i = 0; i < COUNT(cases); i++) {
        work = iwork = 0;
        ck_assert_int_eq(sbgvd(&cases[i].call, NULL, NULL, NULL, NULL), cases[i].info);
        ck_assert(work == cases[i].lwork && iwork == cases[i].liwork);
    }
}
END_TEST

/* With A = 3 B. The later cases spoil B in a row of each half, or of the first alone. */
START_TEST(sbgvd_leaves_what_dpbstf_does)
{
    enum { N = 31, LD = 5, SIZE = N * LD };
    const int kb = _i % 3 + _i % 3 / 2;
    const int spoilt = _i / 6;
    const struct sbgvd s = {"V", _i % 2 ? "L" : "U", N, kb, kb, LD, LD, N, 9999, 999};
    double *bb = random_doubles(SIZE, (uint64_t)_i);
    double *diagonal = bb + (_i % 2 ? 0 : kb);
    for (int64_t j = 0; j < N; j++)
        diagonal[j * LD] += (j == 4 && spoilt) || (j == 25 && spoilt == 2) ? -8 : 8;
    double ab[SIZE];
    double expected[SIZE];
    for (int i = 0; i < SIZE; i++)
        ab[i] = 3 * (expected[i] = bb[i]);
    int row = 99;
    dpbstf_(s.uplo, &s.n, &kb, expected, &s.ldbb, &row, 1);
    ck_assert_int_eq(row, ((int[]){0, 5, 26}[spoilt]));
    double w[N];
    ck_assert_int_eq(sbgvd(&s, ab, bb, w, doubles((int64_t)N * N)), row ? N + row : 0);
    ck_assert_double_le(largest_difference(SIZE, bb, expected), 1e-14);
    ck_assert(row || fabs(w[0] - 3) + fabs(w[N - 1] - 3) < 1e-13);
}
END_TEST

static int bdsdc(const char *uplo, const char *compq, const struct problem *p, int ldu, int ldvt)
{
    const int n = (int)p->n;
    int info = 99;
    reported = 0;
    dbdsdc_(uplo, compq, &n, p->d, p->e, p->q, &ldu, p->q + ldu * p->n, &ldvt, p->q,
            test_alloc(1000, sizeof(int)), doubles(1000), test_alloc(1000, sizeof(int)), &info, 1,
            1);
    ck_assert_int_eq(reported, info < 0 ? -info : 0);
    ck_assert(info >= 0 || strcmp(reporter, "DBDSDC") == 0);
    return info;
}

START_TEST(bdsdc_info)
{
    struct problem p = {2, (double[]){1, 1}, (double[]){1.5}, .q = doubles(1000)};
    ck_assert_int_eq(bdsdc("?", "I", &p, 2, 2), -1);
    ck_assert_int_eq(bdsdc("U", "V", &p, 2, 2), -2);
    ck_assert_int_eq(bdsdc("U", "I", &(struct problem){-1, .q = p.q + 1}, 1, 1), -3);
    ck_assert_int_eq(bdsdc("U", "I", &p, 1, 2), -7);
    ck_assert_int_eq(bdsdc("U", "N", &p, 1, 0), -9);
    /* LAPACK's compact form begins with a copy of B. */
    ck_assert_int_eq(bdsdc("u", "p", &p, 1, 1), 0);
    ck_assert_mem_eq(p.q, ((double[]){1, 1, 1.5}), 3 * sizeof *p.q);
    ck_assert_double_eq_tol(p.d[1], 0.5, 1e-15);
    p.e[0] = NAN;
    ck_assert_int_eq(bdsdc("L", "I", &p, 2, 2), 1);
}
END_TEST

START_TEST(bdsdc_decomposes)
{
    const int64_t n = 60;
    const int64_t ldu = n + 1;
    const int64_t ldvt = n + 2;
    const double *b = random_doubles(2 * n, 1);
    const struct problem p = {n, copy(n, b), copy(n, b + n), .q = doubles(n * (ldu + ldvt))};
    ck_assert_int_eq(bdsdc(_i ? "L" : "U", "I", &p, (int)ldu, (int)ldvt), 0);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            double sum = i == j ? b[i] : (_i ? i - j : j - i) == 1 ? b[n + (_i ? j : i)] : 0;
            for (int64_t k = 0; k < n; k++)
                sum -= p.q[i + k * ldu] * p.d[k] * p.q[n * ldu + k + j * ldvt];
            EXPECT(fabs(sum) < 2e-14, "entry (%d, %d)", (int)i, (int)j);
        }
}
END_TEST

/* All bits of each output start set, so a write of 32 of them would show. */
START_TEST(wide_integers)
{
    const int64_t n = 3;
    const int64_t room = (int64_t)1 << 32;
    int64_t out[8];
    double w[3];
    memset(out, -1, sizeof out);
    scipy_dstemr_64_("V", "I", &n, (double[]){2, 2, 9}, (double[]){3, 0, 0}, NULL, NULL,
                     &(int64_t){2}, &n, &out[0], w, doubles(6), &n, &room, &out[1], &out[5], &work,
                     &room, &out[6], &room, &out[7]);
    ck_assert_mem_eq(out, ((int64_t[]){2, 1, 2, 3, 3, 0, 30, 0}), sizeof out);
    ck_assert_double_eq_tol(w[0], 5, 1e-14);
}
END_TEST

Suite *test_suite(void)
{
    setenv("TRISTAR_PASS_ON", "0", 1);
    Suite *suite = suite_create("lapack");
    TCase *all = test_case(suite, "all");
    tcase_add_test(all, it_is_the_one_that_is_found);
    tcase_add_test(all, workspace_queries);
    tcase_add_test(all, stedc_info);
    tcase_add_loop_test(all, steqr_multiplies_every_kind_of_row, 0, 6);
    tcase_add_loop_test(all, steqr_keeps_tiny_entries, 0, 3);
    tcase_add_loop_test(all, stemr_counts_selects_and_finds_supports, 0, 4);
    tcase_add_test(all, stemr_error_exits);
    tcase_add_loop_test(all, tryrac_is_honest, 0, GRADINGS);
    tcase_add_test(all, no_floating_point_exception_shows);
    tcase_add_test(all, sbevd_queries_and_error_exits);
    tcase_add_loop_test(all, sbevd_leaves_a_similar_matrix, 0, 4);
    tcase_add_loop_test(all, hbevx_leaves_a_reduction, 0, 2);
    tcase_add_test(all, sbgvd_queries_and_error_exits);
    tcase_add_loop_test(all, sbgvd_leaves_what_dpbstf_does, 0, 18);
    tcase_add_test(all, bdsdc_info);
    tcase_add_loop_test(all, bdsdc_decomposes, 0, 2);
    tcase_add_test(all, wide_integers);
    return suite;
}
