/* Tristar in a program that does not run StarPU. */
#include "tests/isolation.h"

#include <cblas.h>
#include <dirent.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <starpu.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { N = 900 };

static void solve_on_starpu(const char *settings)
{
    char all[128];
    struct problem p = family("legendre", N);
    snprintf(all, sizeof all, "execution=starpu %s", settings);
    solve_problem(&p, all);
    assert_accurate(&p, settings);
}

static int count_entries(const char *path)
{
    DIR *folder = opendir(path);
    ck_assert_ptr_nonnull(folder);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

static double cores_used(const char *settings)
{
    char all[128];
    const struct problem p = family("legendre", N);
    snprintf(all, sizeof all, "execution=starpu %s", settings);
    tristar_context *context = context_with(all);
    ASSERT_OK(tristar_eigenvalues(context, p.n, p.d, p.e, p.w));
    return tristar_context_statistic(context, "cores");
}

START_TEST(the_same_bits_for_any_workers_and_scheduler)
{
    static const char *const schedulers[] = {"lws", "ws", "eager", "prio", "dmda"};
    static const char *const teams[] = {"cores=1", "cores=2", "cores=3 task_grain=0", "cores=16",
                                        "cores=5 max_workers=2"};
    static const char *const methods[] = {"method=auto", "method=adc2", "method=adc1",
                                          "method=adc2"};
    const char *method = methods[_i % COUNT(methods)];
    struct problem expected = _i % 3 ? family("laguerre", 1300) : hard_problem(5, 1300);
    struct problem p = {expected.n, expected.d, expected.e, doubles(expected.n), NULL};
    char settings[160];
    snprintf(settings, sizeof settings, "%s execution=direct", method);
    solve_problem(&expected, settings);
    for (int t = 0; t < COUNT(teams); t++) {
        snprintf(settings, sizeof settings, "%s execution=starpu oversubscribe=1 scheduler=%s %s",
                 method, schedulers[_i / 2], teams[t]);
        solve_problem(&p, settings);
        ck_assert_msg(largest_difference(p.n, p.w, expected.w) == 0 &&
                          largest_difference(p.n * p.n, p.q, expected.q) == 0,
                      "%s", settings);
    }
}
END_TEST

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

START_TEST(idle_between_calls_and_gone_after_release)
{
    const int threads = count_entries("/proc/self/task");
    ck_assert_double_ge(cores_used("cores=2 max_workers=1"), 1);
    ck_assert_int_gt(count_entries("/proc/self/task"), threads);
    usleep(50000);
    const double before = processor_seconds();
    usleep(300000);
    ck_assert_double_lt(processor_seconds() - before, 0.05);
    tristar_release();
    ck_assert(!starpu_is_initialized());
    for (int wait = 0; wait < 100 && count_entries("/proc/self/task") > threads; wait++)
        usleep(10000);
    ck_assert_int_eq(count_entries("/proc/self/task"), threads);
}
END_TEST

START_TEST(the_process_is_left_as_it_was)
{
    struct sigaction before[SIGSYS];
    cpu_set_t affinity[2];
    sigset_t blocked[2];
    for (int number = 1; number < SIGSYS; number++)
        sigaction(number, NULL, &before[number]);
    openblas_set_num_threads(3);
    char **const environment = environ;
    for (int after = 0; after < 2; after++) {
        if (after)
            solve_on_starpu("kernel=portable");
        sched_getaffinity(0, sizeof affinity[0], &affinity[after]);
        pthread_sigmask(SIG_BLOCK, NULL, &blocked[after]);
    }
    for (int number = 1; number < SIGSYS; number++) {
        struct sigaction now;
        sigaction(number, NULL, &now);
        ck_assert(now.sa_handler == before[number].sa_handler);
        ck_assert_int_eq(sigismember(&blocked[0], number), sigismember(&blocked[1], number));
    }
    ck_assert(CPU_EQUAL(&affinity[0], &affinity[1]));
    ck_assert_int_eq(openblas_get_num_threads(), 3);
    ck_assert(environ == environment);
}
END_TEST

START_TEST(silent_and_homeless)
{
    char folder[] = "/tmp/tristar-test-XXXXXX";
    FILE *capture = tmpfile();
    ck_assert(capture && mkdtemp(folder));
    setenv("HOME", "/proc/nowhere", 1);
    setenv("TMPDIR", folder, 1);
    unsetenv("STARPU_HOME");
    unsetenv("STARPU_SILENT");
    unsetenv("STARPU_PERF_MODEL_DIR");
    unsetenv("XDG_CACHE_HOME");
    dup2(fileno(capture), STDOUT_FILENO);
    dup2(fileno(capture), STDERR_FILENO);
    ck_assert_double_eq(cores_used("cores=8 oversubscribe=1"), INTERNALS ? 8 : 1);
    ck_assert_int_eq(is_described("may abort with no writable folder"), !INTERNALS);
    tristar_release();
    ck_assert_int_eq(lseek(fileno(capture), 0, SEEK_END), 0);
    fclose(capture);
    ck_assert_int_eq(rmdir(folder), 0);
}
END_TEST

START_TEST(workers_stay_within_the_affinity_mask)
{
    unsetenv("TRISTAR_OVERSUBSCRIBE");
    cpu_set_t one;
    CPU_ZERO(&one);
    sched_getaffinity(0, sizeof one, &one);
    for (int cpu = 0; CPU_COUNT(&one) > 1; cpu++) /* the last, so that it is not StarPU's default */
        CPU_CLR(cpu, &one);
    ck_assert_int_eq(sched_setaffinity(0, sizeof one, &one), 0);
    ck_assert_double_eq(cores_used(_i ? "cores=2" : ""), 1);
    DIR *threads = opendir("/proc/self/task");
    ck_assert_ptr_nonnull(threads);
    for (const struct dirent *entry; (entry = readdir(threads));) {
        cpu_set_t set;
        if (sched_getaffinity((pid_t)strtol(entry->d_name, NULL, 10), sizeof set, &set) == 0)
            ck_assert(CPU_EQUAL(&set, &one));
    }
    closedir(threads);
}
END_TEST

static int count_pinned(void *pinned, double fraction)
{
    (void)fraction;
    cpu_set_t set;
    *(int *)pinned += sched_getaffinity(0, sizeof set, &set) != 0 || CPU_COUNT(&set) == 1;
    return 0;
}

/* Each job that takes a part of the machine would else land on its first cores. */
START_TEST(a_part_of_the_machine_is_not_pinned)
{
    unsetenv("STARPU_NCPU");
    tristar_options *options = options_with("execution=starpu cores=1");
    tristar_context *context = NULL;
    int pinned = 0;
    ASSERT_OK(tristar_options_set_progress(options, count_pinned, &pinned));
    ASSERT_OK(tristar_context_create(&context, options));
    const struct problem p = family("legendre", N);
    ASSERT_OK(tristar_eigenvalues(context, p.n, p.d, p.e, p.w));
    tristar_context_destroy(context);
    ck_assert_int_eq(pinned > 0, is_described(" on 1 cores"));
}
END_TEST

START_TEST(the_drop_ins_role_leaves_no_starpu_behind)
{
    setenv("STARPU_SCHED", "unknown", 1);
    tristar_options *options = NULL;
    ASSERT_FAILS(tristar_options_create(&options), TRISTAR_ERROR_ARGUMENT, "STARPU_SCHED");
    tristar_set_role(TRISTAR_ROLE_DROP_IN);
    ck_assert_double_eq(cores_used("cores=2 oversubscribe=1"), 2);
    ck_assert(!starpu_is_initialized());
}
END_TEST

START_TEST(starpu_ncpu_is_the_number_of_cores)
{
    setenv("STARPU_NCPU", _i ? "3" : "1", 1);
    ck_assert_double_eq(cores_used("oversubscribe=1 max_workers=2"), _i ? 3 : 1);
}
END_TEST

struct caller {
    struct problem problem;
    tristar_context *context;
    tristar_status status;
    pthread_t thread;
};

static void *call_repeatedly(void *argument)
{
    struct caller *c = argument;
    const struct problem *p = &c->problem;
    for (int round = 0; round < 8 && c->status == TRISTAR_OK; round++) {
        c->status =
            tristar_solve(c->context, p->n, p->d, p->e, p->w, TRISTAR_COL_MAJOR, p->q, p->n);
        if (round % 3 == 0)
            tristar_release();
    }
    return NULL;
}

START_TEST(several_threads_at_once)
{
    static const char *const settings[] = {"execution=starpu", "execution=starpu cores=1", "",
                                           "execution=starpu scheduler=eager kernel=portable"};
    struct caller callers[COUNT(settings)];
    for (int t = 0; t < COUNT(settings); t++) {
        callers[t] = (struct caller){.problem = family(family_name(t), N),
                                     .context = context_with(settings[t])};
        callers[t].problem.q = doubles((int64_t)N * N);
        ck_assert_int_eq(pthread_create(&callers[t].thread, NULL, call_repeatedly, &callers[t]), 0);
    }
    for (int t = 0; t < COUNT(settings); t++)
        pthread_join(callers[t].thread, NULL);
    for (int t = 0; t < COUNT(settings); t++) {
        ck_assert_int_eq(callers[t].status, TRISTAR_OK);
        assert_accurate(&callers[t].problem, settings[t]);
    }
}
END_TEST

START_TEST(a_forked_child_can_solve)
{
    struct problem p = family("hermite", N);
    double *q = doubles((int64_t)N * N);
    tristar_context *context = context_with("execution=starpu");
    solve_problem(&p, "execution=starpu");
    if (_i)
        tristar_release();
    const pid_t child = fork();
    if (child == 0) {
        const tristar_status status =
            tristar_solve(context, N, p.d, p.e, p.w, TRISTAR_COL_MAJOR, q, N);
        tristar_release();
        _exit(status != TRISTAR_OK || largest_difference((int64_t)N * N, q, p.q) != 0);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    solve_on_starpu("");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("guest");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, the_same_bits_for_any_workers_and_scheduler, 0, INTERNALS ? 10 : 1);
    tcase_add_test(all, idle_between_calls_and_gone_after_release);
    tcase_add_test(all, the_process_is_left_as_it_was);
    tcase_add_test(all, silent_and_homeless);
    tcase_add_loop_test(all, workers_stay_within_the_affinity_mask, 0, 2);
    tcase_add_test(all, a_part_of_the_machine_is_not_pinned);
    tcase_add_test(all, the_drop_ins_role_leaves_no_starpu_behind);
    tcase_add_loop_test(all, starpu_ncpu_is_the_number_of_cores, 0, 2);
    tcase_add_test(all, several_threads_at_once);
    tcase_add_loop_test(all, a_forked_child_can_solve, 0, 2);
    return suite;
}
