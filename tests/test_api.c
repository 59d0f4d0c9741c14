/* The solver calls: layouts, updates, streams, callbacks, options and bad arguments. */
#include "tests/support.h"
#include "verify/tally.h"

#include <cblas.h>
#include <float.h>
#include <stdio.h>
#include <sys/mman.h>

static const double untouched = 42;

static double *filled(int64_t count)
{
    double *array = doubles(count);
    for (int64_t i = 0; i < count; i++)
        array[i] = untouched;
    return array;
}

static double *copy_of(int64_t count, const double *array)
{
    return memcpy(doubles(count), array, (size_t)count * sizeof *array);
}

START_TEST(dstedc_in_both_layouts)
{
    static const int sizes[] = {1, 2, 37, 700};
    const bool row_major = _i % 2;
    const int n = sizes[_i / 2];
    const int ld = n + 3;
    const struct problem p = family("laguerre", n);
    double *w = copy_of(n, p.d);
    double *z = filled((int64_t)ld * n + 1) + 1; /* off every alignment */
    ASSERT_OK(
        tristar_dstedc(row_major ? 101 : 102, _i % 3 ? 'I' : 'i', n, w, copy_of(n, p.e), z, ld));
    assert_pairs_accurate(&(struct eigenpairs){n, n, p.d, p.e, w, z, ld, row_major}, "compz I");
    for (int64_t k = -1; k < (int64_t)ld * n; k++)
        EXPECT((k < 0 || k % ld >= n) == (z[k] == untouched), "entry %ld", (long)k);
    ASSERT_OK(tristar_dstedc(row_major ? 101 : 102, 'N', n, p.d, p.e, NULL, 1));
    ck_assert_double_eq(largest_difference(n, w, p.d), 0);
}
END_TEST

START_TEST(update_is_the_product_with_q)
{
    const bool row_major = _i % 2;
    const char *settings = variant(_i / 2);
    struct problem p = _i % 3 ? family("legendre", 611) : hard_problem(_i, 611);
    const int n = (int)p.n;
    const int m = _i % 4 ? 205 : n;
    const int ld = (row_major ? n : m) + 1;
    const int64_t size = (int64_t)ld * (row_major ? m : n);
    solve_problem(&p, settings ? settings : "");
    double *z = random_doubles(size, 1);
    double *expected = copy_of(size, z);
    cblas_dgemm(row_major ? CblasRowMajor : CblasColMajor, CblasNoTrans,
                row_major ? CblasTrans : CblasNoTrans, m, n, n, 1, z, ld, p.q, n, 0, expected, ld);
    const tristar_layout layout = row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
    ASSERT_OK(
        tristar_update(context_with(settings ? settings : ""), n, p.d, p.e, p.w, layout, m, z, ld));
    ck_assert_double_le(largest_difference(size, z, expected), 5e-14);
}
END_TEST

START_TEST(compz_v_on_the_identity_gives_q)
{
    struct problem p = family("hermite", 1000);
    p.q = doubles(p.n * p.n);
    for (int64_t i = 0; i < p.n; i++)
        p.q[i + i * p.n] = 1;
    p.w = copy_of(p.n, p.d);
    ASSERT_OK(tristar_dstedc(102, 'V', 1000, p.w, copy_of(p.n, p.e), p.q, 1000));
    assert_accurate(&p, "compz V");
}
END_TEST

START_TEST(chosen_rows)
{
    struct problem p = _i % 2 ? family("clement", 1001) : hard_problem(_i, 1001);
    solve_problem(&p, "");
    const double *dice = random_doubles(p.n, (uint64_t)_i);
    int64_t *rows = test_alloc(p.n, sizeof *rows);
    int64_t count = 0;
    for (int64_t i = 0; i < p.n; i++)
        if (dice[i] > 1 - pow(0.3, _i % 5) || i == p.n - 1)
            rows[count++] = i;
    double *q = doubles(count * p.n);
    ASSERT_OK(
        tristar_solve_rows(NULL, p.n, p.d, p.e, p.w, count, rows, TRISTAR_COL_MAJOR, q, count));
    for (int64_t k = 0; k < count * p.n; k++)
        EXPECT(fabs(q[k] - p.q[rows[k % count] + k / count * p.n]) < 1e-14, "entry %ld", (long)k);
}
END_TEST

/* Entries lie more than 2^31 apart, in address space that is never touched in between. */
START_TEST(indices_past_32_bits)
{
    const bool row_major = _i % 2;
    const struct problem p = family("toeplitz", _i < 2 ? 600 : 46400);
    const int64_t count = _i < 2 ? p.n : 3;
    const int64_t rows[] = {0, 23456, p.n - 1};
    const int64_t lines = row_major ? count : p.n;
    const int64_t ld = ((int64_t)1 << 32) / lines;
    const size_t bytes = (size_t)(ld * lines) * sizeof(double);
    double *q = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ck_assert(q != MAP_FAILED);
    madvise(q, bytes, MADV_NOHUGEPAGE);
    const tristar_layout layout = row_major ? TRISTAR_ROW_MAJOR : TRISTAR_COL_MAJOR;
    ASSERT_OK(_i < 2 ? tristar_solve(NULL, p.n, p.d, p.e, p.w, layout, q, ld)
                     : tristar_solve_rows(NULL, p.n, p.d, p.e, p.w, count, rows, layout, q, ld));
    for (int64_t i = 0; i < count; i++)
        for (int64_t j = 0; j < p.n; j++) {
            const int64_t turn = ((_i < 2 ? i : rows[i]) + 1) * (j + 1) % (p.n + 1);
            const double exact =
                sqrt(2 / (double)(p.n + 1)) * sin(M_PI * (double)turn / (double)(p.n + 1));
            EXPECT(fabs(fabs(q[row_major ? i * ld + j : i + j * ld]) - exact) < 1e-9,
                   "entry (%ld, %ld)", (long)i, (long)j);
        }
    munmap(q, bytes);
}
END_TEST

struct listener {
    struct tally tally;
    int64_t tallest, calls, cancel_at;
    double fraction;
};

static int tally_panel(void *user, const tristar_panel *panel)
{
    struct listener *l = user;
    l->tallest = panel->count > l->tallest ? panel->count : l->tallest;
    return ++l->calls == l->cancel_at ||
           !tally_add(&l->tally, panel->eigenvalues, panel->first, panel->count, panel->rows);
}

START_TEST(streams_within_any_budget)
{
    const struct problem p = family("legendre", 2001);
    double least = 0;
    char settings[64];
    ASSERT_OK(tristar_stream_memory(NULL, p.n, &least));
    snprintf(settings, sizeof settings, "memory=%.0f", _i ? least : 0);
    struct listener l = {0};
    ck_assert(
        tally_start(&l.tally, &(tristar_matrix){TRISTAR_TRIDIAGONAL, p.n, .d = p.d, .e = p.e}, 64));
    ASSERT_OK(
        tristar_stream(context_with(settings), p.n, p.d, p.e, p.w, p.n, NULL, tally_panel, &l));
    const struct accuracy measured = tally_result(&l.tally, p.w);
    const struct accuracy bounds = accuracy_bounds(p.n, false);
    ck_assert(accuracy_within(&measured, &bounds));
    ck_assert_int_eq(l.tallest == 8, _i);
    ASSERT_FAILS(
        tristar_stream(context_with("memory=1M"), p.n, p.d, p.e, p.w, p.n, NULL, tally_panel, &l),
        TRISTAR_ERROR_MEMORY, "MiB");
    l.cancel_at = l.calls + 2;
    ASSERT_FAILS(tristar_stream(NULL, p.n, p.d, p.e, p.w, p.n, NULL, tally_panel, &l),
                 TRISTAR_ERROR_CANCELLED, "panel callback");
    ck_assert_int_eq(l.calls, l.cancel_at);
    tally_free(&l.tally);
}
END_TEST

static int note_progress(void *user, double fraction)
{
    struct listener *l = user;
    l->fraction = fraction >= l->fraction ? fraction : NAN;
    return ++l->calls == l->cancel_at;
}

START_TEST(progress_rises_to_one_and_can_cancel)
{
    const struct problem p = family("legendre", 1500);
    double *q = doubles(p.n * p.n);
    struct listener l = {.cancel_at = (int64_t)3 * _i};
    tristar_options *options = options_with("execution=starpu");
    tristar_context *context = NULL;
    ASSERT_OK(tristar_options_set_progress(options, note_progress, &l));
    ASSERT_OK(tristar_context_create(&context, options));
    ck_assert_int_eq(tristar_solve(context, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, q, p.n),
                     _i ? TRISTAR_ERROR_CANCELLED : TRISTAR_OK);
    tristar_context_destroy(context);
    ck_assert(_i ? l.calls == l.cancel_at && p.w[0] == 0 : l.calls > 10 && l.fraction == 1);
}
END_TEST

START_TEST(bad_input_is_named_and_changes_nothing)
{
    double d[] = {1, 2, 3};
    double e[] = {4, 5};
    double *z = filled(9);
    ASSERT_FAILS(tristar_dstedc(7, 'I', 3, d, e, z, 3), -1, "matrix_layout");
    ASSERT_FAILS(tristar_dstedc(102, 'X', 3, d, e, z, 3), -2, "compz");
    ASSERT_FAILS(tristar_dstedc(102, 'I', -1, d, e, z, 3), -3, "n is -1");
    ASSERT_FAILS(tristar_dstedc(102, 'I', 3, NULL, e, z, 3), -4, "d is NULL");
    ASSERT_FAILS(tristar_dstedc(102, 'I', 3, d, e, NULL, 3), -6, "z is NULL");
    ASSERT_FAILS(tristar_dstedc(102, 'I', 3, d, e, z, 2), -7, "ldz is 2");
    ASSERT_FAILS(tristar_dstedc(102, 'I', 3, d, (double[]){1, INFINITY}, z, 3), -5,
                 "e[1] is infinite");
    ASSERT_FAILS(tristar_eigenvalues(NULL, 3, (double[]){1, 2, NAN}, e, d),
                 TRISTAR_ERROR_NOT_FINITE, "d[2] is NaN");
    ASSERT_FAILS(tristar_solve(NULL, 3, d, e, d, TRISTAR_COL_MAJOR, z, 2), TRISTAR_ERROR_ARGUMENT,
                 "ldq");
    ASSERT_FAILS(
        tristar_solve_rows(NULL, 3, d, e, d, 2, (int64_t[]){1, 1}, TRISTAR_COL_MAJOR, z, 2),
        TRISTAR_ERROR_ARGUMENT, "rows[1]");
    ASSERT_FAILS(tristar_eigenvalues(NULL, 2, (double[]){DBL_MAX, DBL_MAX}, (double[]){DBL_MAX}, d),
                 TRISTAR_ERROR_OVERFLOW, "beyond the range");
    ck_assert_double_eq(largest_difference(9, z, filled(9)), 0);
    z[5] = NAN;
    ASSERT_FAILS(tristar_dstedc(102, 'V', 3, d, e, z, 3), -6, "row 2, column 1");
    ck_assert(d[0] == 1 && d[1] == 2 && d[2] == 3 && e[0] == 4 && e[1] == 5);
}
END_TEST

START_TEST(every_option_has_a_variable_and_names_a_bad_value)
{
    for (int i = 0; tristar_option_name(i); i++) {
        const char *name = tristar_option_name(i);
        char value[64];
        tristar_options *options = options_with("");
        ASSERT_OK(tristar_options_get(options, name, value, sizeof value));
        ASSERT_OK(tristar_options_set(options, name, value));
        if (strcmp(name, "trace") == 0)
            continue;
        ASSERT_FAILS(tristar_options_set(options, name, "-7x"), TRISTAR_ERROR_ARGUMENT, name);
        setenv(tristar_option_variable(name), "-7x", 1);
        ASSERT_FAILS(tristar_eigenvalues(NULL, 1, &untouched, NULL, doubles(1)),
                     TRISTAR_ERROR_ARGUMENT, tristar_option_variable(name));
        unsetenv(tristar_option_variable(name));
    }
    ASSERT_FAILS(tristar_options_set(options_with(""), "speed", "11"), TRISTAR_ERROR_ARGUMENT,
                 "speed");
}
END_TEST

START_TEST(the_method_decides_whether_merges_are_compressed)
{
    const struct problem p = family("legendre", 2000);
    double *q = doubles(p.n * p.n);
    double flops[2];
    for (int dense = 0; dense < 2; dense++) {
        setenv("TRISTAR_METHOD", dense ? "dense" : "adc1", 1);
        tristar_context *context = context_with("");
        ASSERT_OK(tristar_solve(context, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, q, p.n));
        ck_assert_int_eq(tristar_context_statistic(context, "hss_merges") == 0, dense);
        flops[dense] = tristar_context_statistic(context, "flops") / (double)(p.n * p.n);
    }
    ck_assert_double_lt(flops[0], 500);
    ck_assert_double_eq_tol(flops[1], 4.0 / 3 * (double)p.n, 0.25 * (double)p.n);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("api");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, dstedc_in_both_layouts, 0, 8);
    tcase_add_loop_test(all, update_is_the_product_with_q, 0, 2 * VARIANTS);
    tcase_add_test(all, compz_v_on_the_identity_gives_q);
    tcase_add_loop_test(all, chosen_rows, 0, 10);
    tcase_add_loop_test(all, indices_past_32_bits, 0, 4);
    tcase_add_loop_test(all, streams_within_any_budget, 0, 2);
    tcase_add_loop_test(all, progress_rises_to_one_and_can_cancel, 0, 6);
    tcase_add_test(all, bad_input_is_named_and_changes_nothing);
    tcase_add_test(all, every_option_has_a_variable_and_names_a_bad_value);
    tcase_add_test(all, the_method_decides_whether_merges_are_compressed);
    return suite;
}
