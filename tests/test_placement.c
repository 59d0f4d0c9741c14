/* The plan for machines that hwloc makes up, cgroup quotas, and the replay of a schedule. */
#include "runtime/machine.h"
#include "runtime/trace.h"
#include "tests/support.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define TWO_BY_EIGHT "package:2 numa:1 core:8 pu:1"
#define WITH_SMT "package:2 numa:1 core:8 pu:2"
#define FOUR_NODES "package:2 numa:2 core:4 pu:1"

static const struct {
    const char *machine, *allowed;
    struct ts_core_limits request;
    const char *plan; /* workers as domain:CPUs */
    int second_share; /* the per cent of rows at which domain 1 starts */
} plans[] = {
    {TWO_BY_EIGHT, "0-15", {.max_workers = 4}, "0:0,1,2,3 0:4,5,6,7 1:8,9,10,11 1:12,13,14,15", 50},
    {TWO_BY_EIGHT,
     "0-15",
     {.max_workers = 16},
     "0:0 0:1 0:2 0:3 0:4 0:5 0:6 0:7 1:8 1:9 1:10 1:11 1:12 1:13 1:14 1:15",
     50},
    {TWO_BY_EIGHT, "0-15", {.cores = 6, .max_workers = 4}, "0:0 0:1,2 1:8 1:9,10", 50},
    {TWO_BY_EIGHT, "0-15", {.cores = 1, .max_workers = 4}, "0:0", 100},
    {TWO_BY_EIGHT, "0-15", {.max_workers = 4, .quota = 2}, "0:0 1:8", 50},
    {TWO_BY_EIGHT, "2-7,12-13", {.max_workers = 4}, "0:2,3 0:4,5 0:6,7 1:12,13", 75},
    {TWO_BY_EIGHT, "9-11", {.cores = 16, .max_workers = 4}, "0:9 0:10 0:11", 100},
    {WITH_SMT, "0-31", {.max_workers = 2}, "0:0,2,4,6,8,10,12,14 1:16,18,20,22,24,26,28,30", 50},
    {WITH_SMT, "0-3", {.cores = 3, .max_workers = 4}, "0:0 0:1 0:2", 100},
    {FOUR_NODES, "0-15", {.max_workers = 4}, "0:0,1,2,3 1:4,5,6,7 2:8,9,10,11 3:12,13,14,15", 25},
    {FOUR_NODES, "0-15", {.max_workers = 2}, "0:0,1,2,3,4,5,6,7 1:8,9,10,11,12,13,14,15", 50},
};

static struct ts_placement *place(const char *machine, const char *cpus,
                                  const struct ts_core_limits *limits)
{
    hwloc_topology_t topology;
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    hwloc_bitmap_list_sscanf(allowed, cpus);
    ck_assert(hwloc_topology_init(&topology) == 0 &&
              hwloc_topology_set_synthetic(topology, machine) == 0 &&
              hwloc_topology_load(topology) == 0);
    struct ts_placement *p = test_alloc(1, sizeof *p);
    ts_place(topology, allowed, limits, p);
    hwloc_topology_destroy(topology);
    hwloc_bitmap_free(allowed);
    return p;
}

START_TEST(workers_and_domains)
{
    const struct ts_placement *p = place(plans[_i].machine, plans[_i].allowed, &plans[_i].request);
    char plan[256];
    char *end = plan;
    for (const struct ts_worker *w = p->workers; w < p->workers + p->worker_count; w++) {
        end += sprintf(end, " %d", w->domain);
        for (int c = 0; c < w->core_count; c++)
            end += sprintf(end, "%c%d", c ? ',' : ':', p->cores[w->first_core + c].os_index);
    }
    ck_assert_str_eq(plan + 1, plans[_i].plan);
    ck_assert_int_eq(ts_domain_start(p, 1, 100), plans[_i].second_share);
    ck_assert_int_eq(ts_domain_of(p, plans[_i].second_share - 1, 100), 0);
    ck_assert_int_eq(ts_domain_of(p, 99, 100), p->domain_count - 1);
}
END_TEST

/* A job that leaves room for another must not take fixed cores, nor crowd a node. */
START_TEST(what_a_job_is_bound_to)
{
    static const struct {
        const char *machine;
        int cores;
        enum ts_binding binding;
    } jobs[] = {{WITH_SMT, 16, TS_BIND_CORE},   {WITH_SMT, 4, TS_BIND_NODE},
                {WITH_SMT, 15, TS_BIND_NODE},   {WITH_SMT, 3, TS_BIND_ALLOWED},
                {WITH_SMT, 1, TS_BIND_ALLOWED}, {FOUR_NODES, 2, TS_BIND_ALLOWED},
                {FOUR_NODES, 8, TS_BIND_NODE}};
    const struct ts_core_limits limits = {.cores = jobs[_i].cores, .max_workers = 4};
    ck_assert_int_eq(place(jobs[_i].machine, "0-31", &limits)->binding, jobs[_i].binding);
}
END_TEST

START_TEST(a_thread_is_bound_as_planned)
{
    struct ts_placement *p = test_alloc(1, sizeof *p);
    ASSERT_OK(ts_machine_place(&(struct ts_settings){0}, p));
    const int last = p->core_count - 1;
    cpu_set_t sets[TS_BIND_CORE + 1];
    for (p->binding = TS_BIND_ALLOWED; p->binding <= TS_BIND_CORE; p->binding++) {
        ts_bind(p, last);
        sched_getaffinity(0, sizeof *sets, &sets[p->binding]);
        ck_assert(CPU_ISSET(p->cores[last].os_index, &sets[p->binding]));
    }
    ck_assert(CPU_EQUAL(&sets[TS_BIND_ALLOWED], &p->allowed));
    ck_assert_int_eq(CPU_COUNT(&sets[TS_BIND_CORE]), 1);
    for (int c = 0; c < last; c++)
        ck_assert_int_eq(CPU_ISSET(p->cores[c].os_index, &sets[TS_BIND_NODE]) != 0,
                         p->cores[c].node == p->cores[last].node);
}
END_TEST

/* Several domains, with their pinned subtrees and their ranges of panels, give the same bits. */
START_TEST(a_solve_on_a_made_up_machine)
{
    setenv("HWLOC_SYNTHETIC", _i % 2 ? FOUR_NODES : TWO_BY_EIGHT, 1);
    struct problem expected = _i < 2 ? family("legendre", 1700) : hard_problem(3, 1700);
    struct problem p = {expected.n, expected.d, expected.e, doubles(expected.n), NULL};
    char text[4096];
    const char *settings = "execution=starpu cores=8 oversubscribe=1 max_workers=4";
    ASSERT_OK(tristar_context_describe(context_with(settings), text, sizeof text));
    ck_assert_msg(strstr(text, "2 sockets") && strstr(text, "domain 1") &&
                      strstr(text, "team of up to 2"),
                  "%s", text);
    solve_problem(&expected, "execution=direct");
    solve_problem(&p, settings);
    ck_assert_double_eq(largest_difference(p.n * p.n, p.q, expected.q), 0);
}
END_TEST

static void put_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    fclose(file);
}

START_TEST(the_tightest_cgroup_quota_counts)
{
    static const char *const files[][2] = {{"v2", "0::/job/step\n"},
                                           {"v1", "5:memory:/\n4:cpu,cpuacct:/\n"},
                                           {"free", "0::/\n"},
                                           {"job", NULL},
                                           {"job/cpu.max", "250000 100000\n"},
                                           {"job/step", NULL},
                                           {"job/step/cpu.max", "max 100000\n"},
                                           {"cpu,cpuacct", NULL},
                                           {"cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                                           {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"}};
    char folder[] = "/tmp/tristar-test-XXXXXX";
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    for (int i = 0; i < COUNT(files); i++) {
        if (files[i][1])
            put_file(files[i][0], files[i][1]);
        else
            mkdir(files[i][0], 0700);
    }
    const int quotas[] = {ts_cgroup_quota("v2", "."), ts_cgroup_quota("v1", "."),
                          ts_cgroup_quota("free", "."), ts_cgroup_quota("missing", ".")};
    for (int i = COUNT(files) - 1; i >= 0; i--)
        remove(files[i][0]);
    rmdir(folder);
    ck_assert(quotas[0] == 3 && quotas[1] == 1 && quotas[2] == 0 && quotas[3] == 0);
}
END_TEST

/* One writer of 1 s, four readers of 2 s each, and a last writer of 1 s. */
START_TEST(a_replay_follows_the_dependencies)
{
    static const double expected[] = {4, 10, 6, 6, 4};
    struct ts_trace trace = {.start = ts_seconds()};
    struct ts_handle token = {0};
    double now = trace.start;
    for (int64_t t = 0; t < 6; t++) {
        const bool writes = t == 0 || t == 5;
        ts_trace_submitted(&trace, &(struct ts_task){.accesses = {{&token, writes}}}, 1, -1);
        ts_trace_ran(&trace, t, 0, now, now + (writes ? 1 : 2));
        trace.end = now += writes ? 1 : 2;
    }
    for (int workers = 0; workers < COUNT(expected); workers++) {
        double seconds = 0;
        ASSERT_OK(ts_trace_replay(&trace, workers, &seconds));
        ck_assert_double_eq_tol(seconds, expected[workers], 0.5);
    }
    ts_trace_free(&trace);
}
END_TEST

/* Six turns of two tasks, of 1 s each, which one handle has put in a row. Each task submits the
 * next.
 */
START_TEST(a_replay_deals_out_the_turns_anew)
{
    static const double expected[] = {12, 6, 4, 4, 4, 2};
    struct ts_trace trace = {.start = ts_seconds()};
    struct ts_handle workspace = {0};
    for (int64_t t = 0; t < 12; t++) {
        const struct ts_task task = {.accesses = {{&workspace, true}},
                                     .turn = {TS_RESOURCE_WORKSPACE, t % 2 ? 0 : _i + 1}};
        ts_trace_submitted(&trace, &task, 1, t - 1);
        trace.end = trace.start + (double)t + 1;
        ts_trace_ran(&trace, t, 0, trace.end - 1, trace.end);
    }
    double seconds = 0;
    ASSERT_OK(ts_trace_replay(&trace, 16, &seconds));
    ck_assert_double_eq_tol(seconds, expected[_i], 0.5);
    ts_trace_free(&trace);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("placement");
    TCase *all = test_case(suite, "all");
    tcase_add_loop_test(all, workers_and_domains, 0, COUNT(plans));
    tcase_add_loop_test(all, what_a_job_is_bound_to, 0, 7);
    tcase_add_test(all, a_thread_is_bound_as_planned);
    tcase_add_loop_test(all, a_solve_on_a_made_up_machine, 0, 4);
    tcase_add_test(all, the_tightest_cgroup_quota_counts);
    tcase_add_test(all, a_replay_follows_the_dependencies);
    tcase_add_loop_test(all, a_replay_deals_out_the_turns_anew, 0, 6);
    return suite;
}
