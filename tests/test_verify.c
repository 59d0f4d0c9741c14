/* The checks themselves: each must see a small fault that is put into a right answer. */
#include "tests/support.h"
#include "verify/lapack.h"
#include "verify/screen.h"
#include "verify/sturm.h"
#include "verify/tally.h"

enum { N = 130 };

/* Panels of 1 to 12 rows, out of order. */
static struct accuracy feed(struct tally *tally, const double *w, const double *rows,
                            int64_t left_out)
{
    for (int64_t parity = 1; parity >= 0; parity--)
        for (int64_t first = 0, count = 1; first < N; first += count, count = count % 12 + 1)
            if (count % 2 == parity && first != left_out)
                ck_assert(tally_add(tally, w, first, first + count < N ? count : N - first,
                                    rows + first * N));
    return tally_result(tally, w);
}

static double *rows_of(const struct problem *p)
{
    double *rows = doubles((int64_t)N * N);
    for (int64_t k = 0; k < (int64_t)N * N; k++)
        rows[k] = p->q[k / N + k % N * N];
    return rows;
}

static struct accuracy tallied(const struct problem *p, int64_t left_out)
{
    struct tally tally;
    ck_assert(
        tally_start(&tally, &(tristar_matrix){TRISTAR_TRIDIAGONAL, N, .d = p->d, .e = p->e}, N));
    const struct accuracy result = feed(&tally, p->w, rows_of(p), left_out);
    tally_free(&tally);
    return result;
}

START_TEST(a_small_fault_shows)
{
    enum { NONE, VALUE, ENTRY, LENGTH, NOT_A_NUMBER, REPEATED };
    struct problem p = family("toeplitz", N);
    solve_problem(&p, "");
    p.w[70] += _i == VALUE ? 1e-12 : 0;
    p.q[3 + 70 * N] += _i == ENTRY ? 1e-12 : _i == NOT_A_NUMBER ? NAN : 0;
    for (int i = 0; i < N; i++)
        p.q[i + 5 * N] =
            _i == REPEATED ? p.q[i + 4 * N] : p.q[i + 5 * N] * (_i == LENGTH ? 1 + 1e-13 : 1);
    p.w[5] = p.w[_i == REPEATED ? 4 : 5];
    const struct eigenpairs pairs = {N, N, p.d, p.e, p.w, p.q, N, false};
    const struct accuracy bounds = accuracy_bounds(N, false);
    struct accuracy measured[2] = {tallied(&p, -1)};
    ck_assert(accuracy_measure(&pairs, N, &measured[1]));
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(accuracy_within(&measured[i], &bounds), _i == NONE);
        if (_i == VALUE)
            ck_assert_double_eq_tol(measured[i].residual, 2.5e-13, 1e-14);
    }
    ck_assert_int_eq(sturm_error(&pairs, 0, N) > 2e-14, _i == VALUE || _i == REPEATED);
}
END_TEST

START_TEST(a_missing_panel_shows)
{
    struct problem p = family("wilkinson", N);
    solve_problem(&p, "");
    ck_assert(isnan(tallied(&p, 3).residual));
}
END_TEST

/* The orthogonality by columns, by rows and in two streamed passes, each with a few columns of
 * Q^T Q; and then the estimate of the first pass. */
static void probe(const struct problem *p, double found[4])
{
    const double *rows = rows_of(p);
    for (int by_rows = 0; by_rows < 2; by_rows++) {
        const struct eigenpairs pairs = {N, N, p->d, p->e, p->w, by_rows ? rows : p->q, N, by_rows};
        struct accuracy measured;
        ck_assert(accuracy_measure(&pairs, 4, &measured));
        found[by_rows] = measured.orthogonality;
    }
    struct tally first;
    struct tally second;
    const tristar_matrix a = symmetric_tridiagonal(N, p->d, p->e);
    ck_assert(tally_start_probes(&first, &a));
    found[3] = feed(&first, p->w, rows, -1).orthogonality;
    ck_assert(tally_start(&second, &(tristar_matrix){TRISTAR_TRIDIAGONAL, N, .d = p->d, .e = p->e},
                          PROBES) &&
              tally_suspects(&first, second.picked));
    found[2] = feed(&second, p->w, rows, -1).orthogonality;
    tally_free(&first);
    tally_free(&second);
}

START_TEST(probes_find_a_fault_wherever_it_lies)
{
    /* Vector j becomes `kept` times itself plus `added` times the one `apart` from it. */
    static const struct {
        double kept, added, error;
        int64_t apart;
    } faults[] = {{0, 0, 1, 1},         {2, 0, 3, 1},         {0, 1, 1, 1},
                  {1, 1e-11, 1e-11, 1}, {1, 1e-13, 1e-13, 1}, {1, 1e-13, 1e-13, PROBES},
                  {1, 1e-13, 1e-13, 77}};
    struct problem p = family("toeplitz", N);
    solve_problem(&p, "");
    for (int64_t j = _i % 3; j < N; j += 3) {
        double saved[N];
        double found[4];
        memcpy(saved, p.q + j * N, sizeof saved);
        for (int64_t i = 0; i < N; i++)
            p.q[i + j * N] = faults[_i].kept * saved[i] +
                             faults[_i].added * p.q[i + (j + faults[_i].apart) % N * N];
        probe(&p, found);
        for (int k = 0; k < 4; k++)
            EXPECT(fabs(found[k] / faults[_i].error - 1) < (k < 3 ? 0.05 : 0.2),
                   "vector %ld, way %d: %g", (long)j, k, found[k]);
        memcpy(p.q + j * N, saved, sizeof saved);
    }
}
END_TEST

START_TEST(many_small_errors_do_not_add_up)
{
    struct problem p = family("toeplitz", N);
    solve_problem(&p, "");
    for (int64_t j = 1; j < N; j++)
        for (int64_t i = 0; i < N; i++)
            p.q[i + j * N] += 3e-14 * p.q[i];
    double found[4];
    probe(&p, found);
    ck_assert_double_gt(found[3], 5e-14);
    for (int k = 0; k < 3; k++)
        ck_assert_double_eq_tol(found[k], 3e-14, 3e-15);
}
END_TEST

enum { FEW = 24 };

static double screened_error(const struct problem *p, int64_t first)
{
    const struct eigenpairs pairs = {p->n, p->n - first, p->d, p->e, p->w + first, NULL, 0, false};
    struct accuracy result;
    EXPECT(screen_errors(&pairs, first, FEW, 2e-14, &result) && result.checked <= FEW, "failed");
    return result.residual;
}

START_TEST(a_repeated_value_shows_wherever_it_lies)
{
    struct problem p = family(_i % 2 ? "wilkinson" : "toeplitz", N + 1);
    const int64_t first = _i < 2 ? 0 : 20;
    solve_problem(&p, "");
    ck_assert_double_le(screened_error(&p, first), 2e-14);
    for (int64_t j = first + 1; j < N; j++)
        for (int64_t other = j - 1; other <= j + 1; other += 2) {
            const double right = p.w[j];
            p.w[j] = p.w[other];
            EXPECT(fabs(p.w[j] - right) < 1e-11 || screened_error(&p, first) > 2e-14,
                   "value %ld as %ld", (long)j, (long)other);
            p.w[j] = right;
        }
}
END_TEST

static int64_t wrong_small_value(const struct problem *p)
{
    const struct eigenpairs pairs = {p->n, p->n, p->d, p->e, p->w, NULL, 0, false};
    int64_t wrong = 0;
    EXPECT(screen_small_values(&pairs, 0, p->n, &wrong), "no memory");
    return wrong;
}

/* Falling, shuffled, and indefinite too. The truth is dstebz's, which has relative accuracy. */
START_TEST(a_small_value_needs_its_digits)
{
    enum { ORDER = 60 };
    struct problem p = family("toeplitz", ORDER);
    for (int i = 0; i < ORDER; i++)
        p.d[i] = pow(10, -(_i ? i * 37 % ORDER : i)) * (_i == 2 && i % 3 ? -1 : 1);
    for (int i = 0; i + 1 < ORDER; i++)
        p.e[i] = 0.3 * sqrt(fabs(p.d[i] * p.d[i + 1]));
    int found[3];
    int integers[5][ORDER];
    dstebz_("A", "E", &(int){ORDER}, p.d, p.d, found, found, &(double){1e-300}, p.d, p.e, found,
            found + 1, p.w, integers[0], integers[1], doubles((int64_t)4 * ORDER), integers[2],
            found + 2, 1, 1);
    ck_assert_int_eq(wrong_small_value(&p), -1);
    for (int64_t j = 0; j < ORDER; j++) {
        const double right = p.w[j];
        p.w[j] = right * (j % 2 ? 1.1 : 0.9);
        EXPECT(fabs(right) > 1e-11 || wrong_small_value(&p) == j, "value %ld", (long)j);
        p.w[j] = right * (1 + 1e-6);
        EXPECT(wrong_small_value(&p) == -1, "value %ld fails with six digits", (long)j);
        p.w[j] = right;
    }
}
END_TEST

START_TEST(a_zero_of_an_ungraded_matrix_needs_none)
{
    struct problem p = family(_i == 0 ? "clement" : _i == 1 ? "legendre" : "toeplitz", N + 1);
    if (_i == 2)
        p.d[0] = p.d[N] = 1; /* a Laplacian */
    solve_problem(&p, "");
    for (int sign = -1; sign <= 1; sign++) {
        p.w[_i == 2 ? 0 : N / 2] = sign * 2e-14 * p.w[N];
        ck_assert_int_eq(wrong_small_value(&p), -1);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("verify");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, a_small_fault_shows, 0, 6);
    tcase_add_test(all, a_missing_panel_shows);
    tcase_add_loop_test(all, probes_find_a_fault_wherever_it_lies, 0, 7);
    tcase_add_test(all, many_small_errors_do_not_add_up);
    tcase_add_loop_test(all, a_repeated_value_shows_wherever_it_lies, 0, 4);
    tcase_add_loop_test(all, a_small_value_needs_its_digits, 0, 3);
    tcase_add_loop_test(all, a_zero_of_an_ungraded_matrix_needs_none, 0, 3);
    return suite;
}
