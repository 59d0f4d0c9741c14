/* The checks themselves: each must see a small fault that is put into a right answer. */
#include "tests/support.h"
#include "verify/sturm.h"
#include "verify/tally.h"

enum { N = 130 };

/* Panels of 1 to 12 rows, out of order. */
static struct accuracy tallied(const struct problem *p, int64_t left_out)
{
    struct tally tally;
    double *rows = doubles((int64_t)N * N);
    for (int64_t k = 0; k < (int64_t)N * N; k++)
        rows[k] = p->q[k / N + k % N * N];
    ck_assert(tally_start(&tally, N, p->d, p->e, N));
    for (int64_t parity = 1; parity >= 0; parity--)
        for (int64_t first = 0, count = 1; first < N; first += count, count = count % 12 + 1)
            if (count % 2 == parity && first != left_out)
                ck_assert(tally_add(&tally, p->w, first, first + count < N ? count : N - first,
                                    rows + first * N));
    const struct accuracy result = tally_result(&tally, p->w);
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

Suite *test_suite(void)
{
    Suite *suite = suite_create("verify");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, a_small_fault_shows, 0, 6);
    tcase_add_test(all, a_missing_panel_shows);
    return suite;
}
