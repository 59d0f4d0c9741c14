/* Run by test_pinned.py. An OpenMP program that prints the cores of a call from serial code, and
 * whether each of its threads then did its own call's work, at once and in turn. */
#include "tristar.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 1500 };

static _Atomic int strangers;

static int note_thread(void *caller, double fraction)
{
    (void)fraction;
    strangers += caller && !pthread_equal(*(pthread_t *)caller, pthread_self());
    return 0;
}

static double cores_of_a_call(const char *execution, pthread_t *caller)
{
    double d[N];
    double e[N];
    for (int i = 0; i < N; i++)
        d[i] = e[i] = i + 1;
    tristar_options *options = NULL;
    tristar_context *context = NULL;
    if (tristar_options_create(&options) || tristar_options_set(options, "execution", execution) ||
        tristar_options_set_progress(options, note_thread, caller) ||
        tristar_context_create(&context, options) || tristar_eigenvalues(context, N, d, e, d))
        abort();
    const double cores = tristar_context_statistic(context, "cores");
    tristar_context_destroy(context);
    tristar_options_destroy(options);
    return cores;
}

int main(void)
{
    printf("%g cores\n", cores_of_a_call("starpu", NULL));
#pragma omp parallel
    {
        pthread_t self = pthread_self();
        for (int round = 0; round < 20; round++) {
            cores_of_a_call("auto", &self);
#pragma omp critical
            cores_of_a_call("auto", &self);
        }
    }
    printf("%d strangers\n", strangers);
    return EXIT_SUCCESS;
}
