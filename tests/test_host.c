/* Tristar in a program that runs StarPU itself, with three workers. */
#include "tests/isolation.h"
#include "tests/odd_floats.h"
#include "tristar_starpu.h"

#include <semaphore.h>
#include <starpu_profiling.h>

enum { N = 900, WORKERS = 3 };

static void start_starpu(void)
{
    struct starpu_conf conf;
    setenv("STARPU_WORKERS_NOBIND", "1", 1);
    starpu_conf_init(&conf);
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = WORKERS;
    conf.ncuda = conf.nopencl = 0;
    ck_assert_int_eq(starpu_init(&conf), 0);
}

static void insert(void (*function)(void *buffers[], void *argument), void *argument)
{
    static struct starpu_codelet codelet;
    codelet = (struct starpu_codelet){.cpu_funcs = {function}};
    ck_assert_int_eq(starpu_task_insert(&codelet, STARPU_CL_ARGS_NFREE, argument, (size_t)0, 0), 0);
}

static double solve_with(const char *settings)
{
    struct problem p = family("legendre", N);
    tristar_context *context = context_with(settings);
    p.q = doubles((int64_t)N * N);
    ASSERT_OK(tristar_solve(context, N, p.d, p.e, p.w, TRISTAR_COL_MAJOR, p.q, N));
    assert_accurate(&p, settings);
    return tristar_context_statistic(context, "workers");
}

static void block(void *buffers[], void *semaphores)
{
    (void)buffers;
    sem_post((sem_t *)semaphores);
    sem_wait((sem_t *)semaphores + 1);
}

START_TEST(it_waits_for_its_own_tasks_alone)
{
    sem_t semaphores[2];
    sem_init(&semaphores[0], 0, 0);
    sem_init(&semaphores[1], 0, 0);
    start_starpu();
    insert(block, semaphores);
    sem_wait(&semaphores[0]);
    ck_assert_double_eq(solve_with(""), WORKERS);
    tristar_release();
    ck_assert(starpu_is_initialized());
    sem_post(&semaphores[1]);
    starpu_task_wait_for_all();
    /* A paused StarPU would never run this one. */
    sem_post(&semaphores[1]);
    insert(block, semaphores);
    sem_wait(&semaphores[0]);
    starpu_task_wait_for_all();
    starpu_shutdown();
}
END_TEST

START_TEST(a_scheduling_context_confines_it)
{
    start_starpu();
    int chosen = 1;
    const unsigned ctx =
        starpu_sched_ctx_create(&chosen, 1, "confined", STARPU_SCHED_CTX_POLICY_NAME, "eager", 0);
    char settings[32] = "";
    if (_i)
        starpu_sched_ctx_set_context(&(unsigned){ctx});
    else
        snprintf(settings, sizeof settings, "sched_ctx=%u", ctx);
    starpu_profiling_status_set(STARPU_PROFILING_ENABLE);
    ck_assert_double_eq(solve_with(settings), 1);
    for (int worker = 0; worker < WORKERS; worker++) {
        struct starpu_profiling_worker_info info;
        starpu_profiling_worker_get_info(worker, &info);
        ck_assert_int_eq(info.executed_tasks > 0, worker == chosen);
    }
    starpu_sched_ctx_delete(ctx);
    starpu_shutdown();
}
END_TEST

static void solve_in_task(void *buffers[], void *problem)
{
    (void)buffers;
    const struct problem *p = problem;
    tristar_solve(NULL, N, p->d, p->e, p->w, TRISTAR_COL_MAJOR, p->q, N);
}

START_TEST(every_worker_can_call_it_at_once)
{
    struct problem p[WORKERS];
    start_starpu();
    for (int t = 0; t < WORKERS; t++) {
        p[t] = family(family_name(t), N);
        p[t].q = doubles((int64_t)N * N);
        insert(solve_in_task, &p[t]);
    }
    starpu_task_wait_for_all();
    starpu_shutdown();
    for (int t = 0; t < WORKERS; t++)
        assert_accurate(&p[t], "in a task");
}
END_TEST

START_TEST(the_program_can_start_starpu_after_a_call)
{
    solve_with("execution=starpu cores=1");
    if (_i)
        tristar_release();
    start_starpu();
    struct problem p = family("clement", N);
    p.q = doubles((int64_t)N * N);
    insert(solve_in_task, &p);
    starpu_task_wait_for_all();
    assert_accurate(&p, "the program's task");
    ck_assert_double_eq(solve_with(""), starpu_cpu_worker_get_count());
    starpu_shutdown();
    solve_with("execution=starpu");
}
END_TEST

static starpu_data_handle_t vector_handle(double *array)
{
    starpu_data_handle_t handle;
    starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)array, N, sizeof *array);
    return handle;
}

/* The matrix is written only after the request is in. */
START_TEST(a_request_waits_for_its_input)
{
    const bool spoiled = _i == 1;
    const bool with_vectors = _i != 2;
    struct problem p = family("laguerre", N);
    start_starpu();
    starpu_data_handle_t w = vector_handle(p.w);
    starpu_data_handle_t e = vector_handle(p.e);
    starpu_data_handle_t q = NULL;
    if (with_vectors) {
        p.q = doubles((int64_t)N * N);
        starpu_matrix_data_register(&q, STARPU_MAIN_RAM, (uintptr_t)p.q, N, N, N, sizeof *p.q);
    }
    tristar_request *request = NULL;
    ASSERT_FAILS(tristar_starpu_solve(NULL, w, NULL, w, q, &request), TRISTAR_ERROR_ARGUMENT,
                 "e is not");
    ck_assert_int_eq(starpu_data_acquire(w, STARPU_W), 0);
    ASSERT_OK(tristar_starpu_solve(NULL, w, e, w, q, &request));
    memcpy(p.w, p.d, N * sizeof *p.w);
    p.w[5] = spoiled ? NAN : p.w[5];
    starpu_data_release(w);
    ck_assert_int_eq(starpu_data_acquire(w, STARPU_R), 0);
    if (spoiled)
        ck_assert(isnan(p.w[0]) && isnan(p.w[N - 1]));
    else
        assert_accurate(&p, "a request");
    starpu_data_release(w);
    ASSERT_FAILS(tristar_request_wait(request), spoiled ? TRISTAR_ERROR_NOT_FINITE : TRISTAR_OK,
                 spoiled ? "d[5]" : "");
    starpu_data_unregister(w);
    starpu_data_unregister(e);
    if (q)
        starpu_data_unregister(q);
    starpu_shutdown();
}
END_TEST

static void nothing(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
}

/* Leaves the only valid copy on this worker's memory node. */
static void touch(starpu_data_handle_t handle, enum starpu_data_access_mode mode, int worker)
{
    static struct starpu_codelet codelet = {.cpu_funcs = {nothing},
                                            .nbuffers = STARPU_VARIABLE_NBUFFERS};
    ck_assert_int_eq(
        starpu_task_insert(&codelet, mode, handle, STARPU_EXECUTE_ON_WORKER, worker, 0), 0);
}

static void solve_handles(struct problem *p, starpu_data_handle_t q, int worker)
{
    const double tail = 7;
    starpu_data_handle_t d = vector_handle(p->d);
    starpu_data_handle_t e = vector_handle(p->e);
    starpu_data_handle_t w;
    p->w = doubles(N + 1);
    starpu_vector_data_register(&w, STARPU_MAIN_RAM, (uintptr_t)p->w, N + 1, sizeof *p->w);
    const int node = (int)starpu_worker_get_memory_node((unsigned)worker);
    ck_assert_int_eq(starpu_data_acquire_on_node(w, node, STARPU_RW), 0);
    ((double *)starpu_data_handle_to_pointer(w, (unsigned)node))[N] = tail;
    starpu_data_release_on_node(w, node);
    touch(d, STARPU_RW, worker);
    touch(q, STARPU_W, worker);
    tristar_request *request = NULL;
    ASSERT_OK(tristar_starpu_solve(NULL, d, e, w, q, &request));
    ASSERT_OK(tristar_request_wait(request));
    starpu_data_unregister(d);
    starpu_data_unregister(e);
    starpu_data_unregister(w);
    ck_assert_double_eq(p->w[N], tail);
    ck_assert_int_eq(starpu_data_acquire_on_node(q, STARPU_MAIN_RAM, STARPU_R), 0);
    const struct starpu_matrix_interface *copy = starpu_data_get_interface_on_node(q, 0);
    const double *entries = starpu_data_handle_to_pointer(q, STARPU_MAIN_RAM);
    p->q = doubles((int64_t)N * N);
    for (int64_t j = 0; j < N; j++)
        memcpy(p->q + j * N, entries + j * copy->ld, N * sizeof *entries);
    starpu_data_release_on_node(q, STARPU_MAIN_RAM);
    assert_accurate(p, "through handles");
}

/* The solves run on the second node. StarPU runs once, for it takes long to calibrate two. */
START_TEST(handles_may_be_anywhere)
{
    enum { LD = N + 20 };
    struct problem p = family("laguerre", N);
    double *padded = doubles((int64_t)2 * LD * N);
    setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:3 pu:1", 1);
    setenv("STARPU_HOSTNAME", "two-nodes", 1);
    setenv("STARPU_USE_NUMA", "1", 1);
    setenv("STARPU_WORKERS_CPUID", "0 3 4", 1);
    start_starpu();
    const int worker = 1;
    const int second = (int)starpu_worker_get_memory_node(worker);
    ck_assert(second != STARPU_MAIN_RAM || STARPU_MAXNUMANODES == 1);
    int far[] = {1, 2};
    unsigned ctx = starpu_sched_ctx_create(far, 2, "far", STARPU_SCHED_CTX_POLICY_NAME, "eager", 0);
    starpu_sched_ctx_set_context(&ctx);
    starpu_data_handle_t q;
    const int homes[] = {STARPU_MAIN_RAM, second, -1};
    for (int i = 0; i < COUNT(homes); i++) {
        starpu_matrix_data_register(&q, homes[i], homes[i] < 0 ? 0 : (uintptr_t)padded, LD, N, N,
                                    sizeof *padded);
        solve_handles(&p, q, worker);
        starpu_data_unregister(q);
    }
    starpu_matrix_data_register(&q, STARPU_MAIN_RAM, (uintptr_t)padded, 2 * LD, 2 * N, N,
                                sizeof *padded);
    starpu_data_partition(
        q, &(struct starpu_data_filter){.filter_func = starpu_matrix_filter_block, .nchildren = 2});
    tristar_request *request = NULL;
    ASSERT_FAILS(tristar_starpu_solve(NULL, NULL, NULL, NULL, q, &request), TRISTAR_ERROR_ARGUMENT,
                 "q is partitioned");
    solve_handles(&p, starpu_data_get_child(q, 1), worker);
    starpu_data_unpartition(q, STARPU_MAIN_RAM);
    starpu_data_unregister(q);
    starpu_sched_ctx_delete(ctx);
    starpu_shutdown();
}
END_TEST

/* The program's own tasks fill the limit, and wait for the solve. */
START_TEST(a_limit_on_submitted_tasks_stops_nothing)
{
    setenv("STARPU_LIMIT_MAX_SUBMITTED_TASKS", "4", 1);
    setenv("STARPU_LIMIT_MIN_SUBMITTED_TASKS", "2", 1);
    start_starpu();
    const bool passes = INTERNALS || STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4;
    ck_assert_double_eq(solve_with(""), passes ? WORKERS : 1);
    const struct problem p = family("laguerre", N);
    starpu_data_handle_t handles[] = {vector_handle(p.d), vector_handle(p.e), vector_handle(p.w)};
    tristar_request *request = NULL;
    ASSERT_FAILS(tristar_starpu_solve(NULL, handles[0], handles[1], handles[2], NULL, &request),
                 passes ? TRISTAR_OK : TRISTAR_ERROR_RUNTIME, passes ? "" : "limit on submitted");
    for (int t = 0; passes && t < 20; t++)
        touch(handles[2], STARPU_R, 0);
    if (passes)
        ASSERT_OK(tristar_request_wait(request));
    for (int i = 0; i < COUNT(handles); i++)
        starpu_data_unregister(handles[i]);
    if (passes)
        assert_accurate(&p, "under a limit");
    starpu_shutdown();
}
END_TEST

START_TEST(the_drop_ins_role_borrows_nothing)
{
    start_starpu();
    starpu_pause();
    ck_assert_int_eq(tristar_set_role(TRISTAR_ROLE_DROP_IN), TRISTAR_ROLE_LIBRARY);
    ck_assert_double_eq(solve_with("execution=starpu"), 1);
    starpu_resume();
    ck_assert_int_eq(tristar_set_role((tristar_role)7), TRISTAR_ROLE_DROP_IN);
    ck_assert_int_eq(tristar_set_role(TRISTAR_ROLE_BLAS), TRISTAR_ROLE_DROP_IN);
    ck_assert_double_eq(solve_with(""), WORKERS);
    starpu_shutdown();
}
END_TEST

START_TEST(a_starpu_that_runs_no_kernels_is_not_used)
{
    setenv("STARPU_DISABLE_KERNELS", "1", 1);
    start_starpu();
    ck_assert_double_eq(solve_with(""), 1);
    starpu_shutdown();
}
END_TEST

START_TEST(a_scheduler_that_holds_tasks_back_is_told_to_start)
{
    setenv("STARPU_SCHED", "graph_test", 1);
    start_starpu();
    ck_assert_double_eq(solve_with(""), WORKERS);
    starpu_shutdown();
}
END_TEST

static void set_floats(void *unused)
{
    (void)unused;
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
}

static void count_changed_floats(void *count)
{
    *(_Atomic int *)count += fegetround() != FE_UPWARD;
    fesetenv(FE_DFL_ENV);
}

START_TEST(the_workers_floating_point_state_is_neither_used_nor_changed)
{
    struct problem expected = family("glued", 1050);
    struct problem p = {expected.n, expected.d, expected.e, doubles(expected.n), NULL};
    _Atomic int changed = 0;
    solve_problem(&expected, "execution=direct");
    start_starpu();
    starpu_execute_on_each_worker(set_floats, NULL, STARPU_CPU);
    solve_problem(&p, "execution=starpu");
    starpu_execute_on_each_worker(count_changed_floats, (void *)&changed, STARPU_CPU);
    starpu_shutdown();
    ck_assert_int_eq(changed, 0);
    ck_assert_double_eq(largest_difference(p.n * p.n, p.q, expected.q), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("host");
    TCase *all = test_case(suite, "all");
    tcase_set_timeout(all, 60);
    tcase_add_test(all, it_waits_for_its_own_tasks_alone);
    tcase_add_loop_test(all, a_scheduling_context_confines_it, 0, 2);
    tcase_add_test(all, every_worker_can_call_it_at_once);
    tcase_add_loop_test(all, the_program_can_start_starpu_after_a_call, 0, 2);
    tcase_add_loop_test(all, a_request_waits_for_its_input, 0, 3);
    tcase_add_test(all, handles_may_be_anywhere);
    tcase_add_test(all, a_limit_on_submitted_tasks_stops_nothing);
    tcase_add_test(all, the_drop_ins_role_borrows_nothing);
    tcase_add_test(all, a_starpu_that_runs_no_kernels_is_not_used);
    tcase_add_test(all, a_scheduler_that_holds_tasks_back_is_told_to_start);
    tcase_add_test(all, the_workers_floating_point_state_is_neither_used_nor_changed);
    return suite;
}
