/* Tristar in a program that runs StarPU itself, with three workers. */
#include "tests/support.h"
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
    return suite;
}
