/* Work that is cut for many cores: its bits, and its replay. The option "simulate" cuts it for any
 * number of them. */
#include "tests/support.h"

#include <stdio.h>
#include <time.h>

enum { ORDER = 1030, WIDTH = 3 };

enum job { ALL, BY_ROWS, PART, STREAM, ACCUMULATE, HUGE_Z, SVD, VALUES, SOME, PRODUCT, JOBS };

static int copy_rows(void *q, const tristar_panel *panel)
{
    memcpy((double *)q + panel->first * panel->n, panel->rows,
           (size_t)(panel->count * panel->n) * sizeof(double));
    return 0;
}

static tristar_status multiply(tristar_context *context, const tristar_matrix *a, double *y)
{
    tristar_factorization *f = NULL;
    ASSERT_OK(tristar_matrix_factor(context, a, &f));
    const tristar_status status =
        tristar_factorization_vectors(context, f, 0, 200, TRISTAR_COL_MAJOR, y, a->n);
    tristar_factorization_destroy(f);
    return status;
}

/* `out` has room for w and two matrices. */
static tristar_status run(enum job job, tristar_context *c, const tristar_matrix *a, double *out)
{
    const int64_t n = a->n;
    double *q = out + n;
    int64_t *list = test_alloc(n, sizeof *list);
    for (int64_t i = 0; i < n / 2; i++)
        list[i] = i + i / 50 * 40;
    for (int64_t i = 0; (job == ACCUMULATE || job == HUGE_Z) && i < n * n; i++)
        q[i] = (double)(i % 7 - 3) * (job == HUGE_Z ? 1e305 : 1);
    switch (job) {
    case PART:
        return tristar_matrix_solve_part(c, NULL, a, out, &(tristar_part){n / 2, n / 3, list, list},
                                         TRISTAR_COL_MAJOR, q, n);
    case STREAM:
        return tristar_matrix_stream(c, a, out, n, NULL, copy_rows, q);
    case ACCUMULATE:
    case HUGE_Z:
        return tristar_matrix_accumulate(c, a, out, TRISTAR_COL_MAJOR, 300, q, n);
    case SVD:
        return tristar_svd(c, TRISTAR_UPPER, n, a->d, a->e, out, TRISTAR_COL_MAJOR, q, n, q + n * n,
                           n);
    case VALUES:
        return tristar_matrix_eigenvalues(c, a, out);
    case SOME:
        return tristar_matrix_select(c, a, &(tristar_selection){TRISTAR_BY_INDEX, n / 3, 21, 0, 0},
                                     out, TRISTAR_COL_MAJOR, q, n);
    case PRODUCT:
        return multiply(c, a, q);
    default:
        return tristar_matrix_solve(c, a, out, job == ALL ? TRISTAR_COL_MAJOR : TRISTAR_ROW_MAJOR,
                                    q, n);
    }
}

/* Values alone, and bisection, are shared only at a larger order. */
START_TEST(no_bit_depends_on_how_the_work_is_cut)
{
    static const char *const cuts[] = {"cores=0", "cores=5 oversubscribe=1 task_grain=1",
                                       "simulate=64 task_grain=1"};
    static const char *const variants[] = {"", "kernel=portable", "method=adc2"};
    const enum job job = _i % JOBS;
    const int kind = _i / JOBS;
    const bool large = job == VALUES || job == SOME;
    const int64_t n = large ? 4 * ORDER : ORDER;
    const struct problem p = kind == 1   ? hard_problem((uint64_t)_i, n)
                             : kind == 0 ? family("legendre", n)
                                         : family("toeplitz", n);
    double *band = doubles((WIDTH + 1) * n);
    for (int64_t i = 0; i < (WIDTH + 1) * n; i++)
        band[i] = family_entry(i / (WIDTH + 1) + i % (WIDTH + 1), i / (WIDTH + 1), i % (WIDTH + 1));
    const tristar_matrix a = {.structure = kind == 3 ? TRISTAR_LOWER_BAND : TRISTAR_TRIDIAGONAL,
                              n,
                              p.d,
                              p.e,
                              WIDTH,
                              band,
                              WIDTH + 1};
    const int64_t size = n + (large ? 21 : 2 * n) * n;
    double *out[COUNT(cuts)];
    double tasks[COUNT(cuts)];
    for (int k = 0; k < COUNT(cuts); k++) {
        char settings[200];
        snprintf(
            settings, sizeof settings,
            "execution=starpu reduction=never hss_threshold=150 leaf_size=24 task_grain=1 %s %s",
            variants[(job + kind) % 3], cuts[k]);
        tristar_context *context = context_with(settings);
        out[k] = doubles(size);
        ASSERT_OK(run(job, context, &a, out[k]));
        tasks[k] = tristar_context_statistic(context, "tasks");
        ck_assert_msg(memcmp(out[k], out[0], (size_t)size * sizeof(double)) == 0, "%s", settings);
    }
    if (kind == 0)
        ck_assert_double_gt(tasks[2], tasks[0]);
}
END_TEST

static const struct timespec nap = {0, 2000000};

static int take_a_nap(void *naps, const tristar_panel *panel)
{
    (void)panel;
    ++*(int *)naps;
    return nanosleep(&nap, NULL);
}

START_TEST(a_replay_runs_one_callback_at_a_time)
{
    const struct problem p = family("legendre", ORDER);
    tristar_context *context = context_with("simulate=16 panel_height=32");
    int naps = 0;
    ASSERT_OK(tristar_stream(context, p.n, p.d, p.e, p.w, p.n, NULL, take_a_nap, &naps));
    ck_assert_int_gt(naps, 16);
    ck_assert_double_ge(tristar_context_statistic(context, "simulated_seconds"),
                        naps * 1e-9 * (double)nap.tv_nsec);
}
END_TEST

static int nap_at_progress(void *naps, double fraction)
{
    (void)fraction;
    return take_a_nap(naps, NULL);
}

/* One workspace took all 32 panels, and each ended with a nap. In a row they would give no
 * speed-up. */
START_TEST(a_replay_has_a_workspace_for_each_core)
{
    const struct problem p = family("legendre", 256);
    tristar_options *options = options_with("simulate=32 cores=1 method=adc1 panel_height=8");
    tristar_context *context = NULL;
    int naps = 0;
    ASSERT_OK(tristar_options_set_progress(options, nap_at_progress, &naps));
    ASSERT_OK(tristar_context_create(&context, options));
    ASSERT_OK(
        tristar_solve(context, p.n, p.d, p.e, p.w, TRISTAR_COL_MAJOR, doubles(p.n * p.n), p.n));
    ck_assert_int_gt(naps, 32);
    ck_assert_double_gt(tristar_context_statistic(context, "simulated_speedup"), 2);
    tristar_context_destroy(context);
}
END_TEST

/* With so coarse a grain no step is cut, and one workspace makes the whole phase serial. */
START_TEST(a_replay_has_no_more_workspaces_than_the_budget)
{
    const struct problem p = family("legendre", ORDER);
    const char *usual = "simulate=16 method=adc1 task_grain=100000";
    double least = 0;
    ASSERT_OK(tristar_stream_memory(options_with(usual), p.n, &least));
    char settings[200];
    snprintf(settings, sizeof settings, "%s memory=%.0f", usual, least);
    tristar_context *context = context_with(settings);
    ASSERT_OK(
        tristar_stream(context, p.n, p.d, p.e, p.w, p.n, NULL, copy_rows, doubles(p.n * p.n)));
    ck_assert_double_ge(tristar_context_statistic(context, "simulated_seconds"),
                        0.99 * tristar_context_statistic(context, "expand_work"));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cores");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, no_bit_depends_on_how_the_work_is_cut, 0, 4 * JOBS);
    tcase_add_test(all, a_replay_runs_one_callback_at_a_time);
    tcase_add_test(all, a_replay_has_no_more_workspaces_than_the_budget);
    tcase_add_test(all, a_replay_has_a_workspace_for_each_core);
    return suite;
}
