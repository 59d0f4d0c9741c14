/* What a call leaves of the program's process: floating-point state, environment, signals, files,
 * memory policies and stack. Like most programs, this one has no code that starts StarPU. */
#include "tests/isolation.h"
#include "tests/odd_floats.h"
#include "tristar_starpu.h"

#include <dlfcn.h>
#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define MODULE "tests/.libs/constructor.so"

enum { N = 900 };

static const char *const modes[] = {"execution=direct", "execution=starpu",
                                    "execution=starpu cores=3 max_workers=1 oversubscribe=1"};

static void solve_accurately(const char *settings)
{
    struct problem p = family("legendre", N);
    solve_problem(&p, settings);
    assert_accurate(&p, settings);
}

static int meddle(void *faults, const tristar_panel *panel)
{
    (void)panel;
    *(int *)faults += fegetround() != FE_TONEAREST || fegetexcept() != 0;
    set_odd_floats();
    return 0;
}

START_TEST(floating_point_state_is_neither_used_nor_changed)
{
    struct problem expected = family("glued", 1050);
    const int64_t n = expected.n;
    double *w = doubles(n);
    double *q = doubles(n * n);
    double *streamed = doubles(n);
    int faults = 0;
    tristar_context *context = context_with(modes[_i]);
    solve_problem(&expected, "execution=direct");
    set_odd_floats();
    const tristar_status solved =
        tristar_solve(context, n, expected.d, expected.e, w, TRISTAR_COL_MAJOR, q, n);
    const tristar_status passed =
        tristar_stream(context, n, expected.d, expected.e, streamed, n, NULL, meddle, &faults);
    const int refused =
        tristar_dstedc(TRISTAR_COL_MAJOR, 'N', 2, (double[]){1, INFINITY}, (double[]){1}, NULL, 1);
    ck_assert(had_odd_floats());
    ck_assert(solved == TRISTAR_OK && passed == TRISTAR_OK && refused == -4);
    ck_assert_int_eq(faults, 0);
    ck_assert_double_eq(largest_difference(n, streamed, expected.w), 0);
    ck_assert_double_eq(largest_difference(n * n, q, expected.q), 0);
}
END_TEST

START_TEST(no_flag_is_raised)
{
    const struct problem p = family("legendre", 50);
    feclearexcept(FE_ALL_EXCEPT);
    const tristar_status status = tristar_eigenvalues(NULL, p.n, p.d, p.e, p.w);
    const int raised = fetestexcept(FE_ALL_EXCEPT);
    ck_assert(status == TRISTAR_OK && raised == 0);
}
END_TEST

static _Atomic bool done;

static void *watch_environment(void *faults)
{
    char value[16];
    for (int round = 0; !done; round = (round + 1) % 100) {
        snprintf(value, sizeof value, "%d", round);
        setenv("COUNTER", value, 1);
        usleep(50);
        const char *seen = getenv("COUNTER");
        *(int *)faults += !seen || strcmp(seen, value) != 0 || getenv("STARPU_PERF_MODEL_DIR");
    }
    return NULL;
}

START_TEST(another_thread_keeps_its_environment)
{
    int faults = 0;
    pthread_t thread;
    const struct problem p = family("legendre", 50);
    tristar_context *context = context_with("execution=starpu cores=1");
    unsetenv("STARPU_PERF_MODEL_DIR");
    setenv("COUNTER", "", 1);
    ck_assert_int_eq(pthread_create(&thread, NULL, watch_environment, &faults), 0);
    for (int round = 0; round < 5; round++) {
        ASSERT_OK(tristar_eigenvalues(context, p.n, p.d, p.e, p.w));
        tristar_release();
    }
    done = true;
    pthread_join(thread, NULL);
    ck_assert_int_eq(faults, 0);
}
END_TEST

static void note_scheduler(void *eager)
{
    *(bool *)eager = strcmp(starpu_sched_ctx_get_sched_policy(0)->policy_name, "eager") == 0;
}

static void solve_on_it(void *unused)
{
    (void)unused;
    solve_accurately("execution=starpu");
}

START_TEST(starpus_variables_do_no_harm)
{
    bool eager = false;
    static const char *const variables[][2] = {{"STARPU_LIMIT_MAX_SUBMITTED_TASKS", "4"},
                                               {"STARPU_LIMIT_MIN_SUBMITTED_TASKS", "2"},
                                               {"STARPU_DISABLE_KERNELS", "1"},
                                               {"STARPU_NCUDA", "none"},
                                               {"STARPU_PROFILING", "yes"},
                                               {"STARPU_WORKERS_CPUID", "all"},
                                               {"STARPU_RESERVE_NCPU", "64"},
                                               {"STARPU_USE_NUMA", "1"},
                                               {"STARPU_WATCHDOG_TIMEOUT", "1"},
                                               {"STARPU_WATCHDOG_CRASH", "1"},
                                               {"STARPU_DISK_SWAP", "/proc/nowhere"},
                                               {"STARPU_SCHED", "lws"}};
    for (int i = 0; i < COUNT(variables); i++)
        setenv(variables[i][0], variables[i][1], 1);
    tristar_context *context =
        context_with("execution=starpu cores=2 oversubscribe=1 scheduler=eager");
    ASSERT_FAILS(tristar_starpu_hold(context, note_scheduler, solve_on_it, &eager),
                 INTERNALS ? TRISTAR_OK : TRISTAR_ERROR_RUNTIME,
                 INTERNALS ? "" : "cannot be started");
    ck_assert_int_eq(eager, INTERNALS);
    solve_accurately("execution=starpu");
}
END_TEST

static bool hide_starpu;
static struct starpu_sched_policy **(*real_policies)(void);

/* Tristar knows libstarpu by the address of this list. A copy on the heap is in no library. */
/* NOLINTNEXTLINE(readability-redundant-declaration): that of StarPU 1.3 is no prototype */
TRISTAR_API struct starpu_sched_policy **starpu_sched_get_predefined_policies(void);
struct starpu_sched_policy **starpu_sched_get_predefined_policies(void)
{
    struct starpu_sched_policy **list = real_policies();
    size_t count = 0;
    while (list[count])
        count++;
    return hide_starpu
               ? memcpy(test_alloc((int64_t)count + 1, sizeof *list), list, count * sizeof *list)
               : list;
}

static double workers_for_two_cores(void)
{
    const struct problem p = family("legendre", 50);
    tristar_context *context = context_with("execution=starpu cores=2 oversubscribe=1");
    ASSERT_OK(tristar_eigenvalues(context, p.n, p.d, p.e, p.w));
    assert_accurate(&p, "on two cores");
    tristar_release();
    return tristar_context_statistic(context, "workers");
}

START_TEST(the_public_interface_takes_over_unless_starpu_would_abort)
{
    static const char *const fatal[][3] = {
        {"STARPU_NCUDA", "none", "STARPU_NCUDA=none"},
        {"STARPU_NCPU", "-1", "STARPU_NCPU=-1"},
        {"STARPU_HOSTNAME", "a/b", "STARPU_HOSTNAME"},
        {"STARPU_DISK_SWAP", "/proc/nowhere", "STARPU_DISK_SWAP"},
        {"STARPU_PERF_MODEL_DIR", "/dev/null/x", "no writable"}};
    ck_assert_int_eq(is_described("isolation:  by rewriting"), INTERNALS);
    hide_starpu = true;
    ck_assert(is_described("isolation:  none") && !is_described("may abort"));
    ck_assert_double_eq(workers_for_two_cores(), 2);
    for (int i = 0; i < COUNT(fatal); i++) {
        setenv(fatal[i][0], fatal[i][1], 1);
        ck_assert(is_described(fatal[i][2]));
        ck_assert_double_eq(workers_for_two_cores(), 1);
        unsetenv(fatal[i][0]);
    }
}
END_TEST

START_TEST(every_scheduler_runs_it)
{
    const struct problem p = family("legendre", 300);
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++) {
        char settings[128];
        snprintf(settings, sizeof settings, "execution=starpu cores=1 scheduler=%s",
                 (*policy)->policy_name);
        ASSERT_OK(tristar_eigenvalues(context_with(settings), p.n, p.d, p.e, p.w));
        assert_accurate(&p, settings);
    }
}
END_TEST

/* The folder is gone while StarPU still runs, so a process that is killed leaves none. */
START_TEST(the_start_calibrates_nothing_and_leaves_no_files)
{
    char folder[] = "/tmp/tristar-test-XXXXXX";
    FILE *messages = tmpfile();
    ck_assert(messages && mkdtemp(folder));
    setenv("TMPDIR", folder, 1);
    setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:1 pu:1", 1);
    setenv("STARPU_USE_NUMA", "1", 1);
    setenv("STARPU_SILENT", "0", 1);
    dup2(fileno(messages), STDERR_FILENO);
    const struct problem p = family("legendre", 50);
    tristar_context *context = context_with("execution=starpu cores=2 oversubscribe=1");
    ASSERT_OK(tristar_eigenvalues(context, p.n, p.d, p.e, p.w));
    ck_assert_int_eq(rmdir(folder), 0);
    ck_assert_double_eq(tristar_context_statistic(context, "workers"), 2);
    char text[4096] = "";
    ck_assert_int_ge(pread(fileno(messages), text, sizeof text - 1, 0), 0);
    fclose(messages);
    ck_assert_msg(!strstr(text, "NUMA 0 -> 1"), "%s", text);
}
END_TEST

/* The module solves in its constructor. It is also an OpenCL driver that aborts when it is asked,
 * and that could not be loaded while a constructor runs. */
START_TEST(a_constructor_can_call_it_whatever_drivers_there_are)
{
    setenv("OCL_ICD_VENDORS", MODULE, 1);
    setenv("TRISTAR_EXECUTION", "starpu", 1);
    void *module = dlopen(MODULE, RTLD_NOW);
    ck_assert_msg(module, "%s", dlerror());
    ck_assert_double_ge(*(const double *)dlsym(module, "workers_in_constructor"), 1);
    ck_assert_int_eq(starpu_is_initialized(), INTERNALS);
    ck_assert_double_eq_tol(*(const double *)dlsym(module, "eigenvalues"), 1, 1e-15);
}
END_TEST

static double *guarded;

static void unguard(int number)
{
    (void)number;
    mprotect(guarded, sizeof(double) * N * N, PROT_READ | PROT_WRITE);
}

START_TEST(a_handler_sees_the_faults_of_workers)
{
    struct problem p = family("legendre", N);
    p.q = guarded =
        mmap(NULL, sizeof(double) * N * N, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(guarded != MAP_FAILED);
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = unguard}, NULL);
    ASSERT_OK(tristar_solve(context_with(modes[_i]), N, p.d, p.e, p.w, TRISTAR_COL_MAJOR, p.q, N));
    assert_accurate(&p, modes[_i]);
}
END_TEST

static int interleaved_mappings(void)
{
    int count = 0;
    char line[1024];
    FILE *maps = fopen("/proc/self/numa_maps", "r");
    while (maps && fgets(line, sizeof line, maps))
        count += strstr(line, "interleave") != NULL;
    if (maps)
        fclose(maps);
    return count;
}

START_TEST(no_memory_stays_interleaved)
{
    setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:1 pu:1", 1);
    setenv("HWLOC_THISSYSTEM", "1", 1);
    const int before = interleaved_mappings();
    solve_accurately("execution=starpu");
    ck_assert_int_eq(interleaved_mappings(), before);
}
END_TEST

struct job {
    struct problem p;
    tristar_context *context;
};

static void *solve_job(void *argument)
{
    const struct job *job = argument;
    tristar_solve(job->context, N, job->p.d, job->p.e, job->p.w, TRISTAR_COL_MAJOR, job->p.q, N);
    return NULL;
}

START_TEST(a_small_stack_is_enough)
{
#ifdef __SANITIZE_ADDRESS__
    const size_t stack = 1 << 20; /* it pads every frame */
#else
    const size_t stack = 192 << 10; /* OpenBLAS takes up to half */
#endif
    struct job job = {family("legendre", N),
                      context_with(_i ? "execution=direct kernel=portable" : "execution=direct")};
    job.p.q = doubles((int64_t)N * N);
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack);
    pthread_attr_setguardsize(&attributes, stack);
    ck_assert_int_eq(pthread_create(&thread, &attributes, solve_job, &job), 0);
    pthread_join(thread, NULL);
    assert_accurate(&job.p, "on a small stack");
}
END_TEST

static int blas_settings;

/* In OpenBLAS's OpenMP build, this one sets OpenMP's number of threads too. */
TRISTAR_API void openblas_set_num_threads(int count);
void openblas_set_num_threads(int count)
{
    (void)count;
    blas_settings++;
}

START_TEST(openblas_keeps_its_settings)
{
    solve_accurately("kernel=portable");
    ck_assert_int_eq(blas_settings, 0);
}
END_TEST

Suite *test_suite(void)
{
    real_policies = dlsym(RTLD_NEXT, "starpu_sched_get_predefined_policies");
    Suite *suite = suite_create("process");
    TCase *all = test_case(suite, "all");
    tcase_set_timeout(all, 60);
    tcase_add_loop_test(all, floating_point_state_is_neither_used_nor_changed, 0, COUNT(modes));
    tcase_add_test(all, no_flag_is_raised);
    tcase_add_test(all, another_thread_keeps_its_environment);
    tcase_add_test(all, starpus_variables_do_no_harm);
    tcase_add_test(all, every_scheduler_runs_it);
    tcase_add_test(all, the_public_interface_takes_over_unless_starpu_would_abort);
    if (INTERNALS)
        tcase_add_test(all, the_start_calibrates_nothing_and_leaves_no_files);
    tcase_add_test(all, a_constructor_can_call_it_whatever_drivers_there_are);
    tcase_add_loop_test(all, a_handler_sees_the_faults_of_workers, 1, COUNT(modes));
    tcase_add_test(all, no_memory_stays_interleaved);
    tcase_add_loop_test(all, a_small_stack_is_enough, 0, 2);
    tcase_add_test(all, openblas_keeps_its_settings);
    return suite;
}
