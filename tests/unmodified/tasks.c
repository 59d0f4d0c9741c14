/* The part of a program that uses StarPU. */
#include <starpu.h>
#include <stdio.h>

void start(void);

/* Asks for one worker and the scheduler eager, and prints what it gets. */
void start(void)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = 1;
    conf.ncuda = conf.nopencl = 0;
    conf.sched_policy_name = "eager";
    if (starpu_init(&conf) == 0)
        printf("%u %s\n", starpu_worker_get_count(),
               starpu_sched_ctx_get_sched_policy(0)->policy_name);
    fflush(stdout);
}
