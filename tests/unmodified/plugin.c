/* A plug-in whose constructor waits for threads that call LAPACK, as an OpenMP loop does, and then
 * calls it too. The variable ORDER has n. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

void dsterf_(const int *n, double *d, double *e, int *info);

enum { THREADS = 2 };

_Atomic int right_answers;

static void *solve(void *order)
{
    const int n = *(const int *)order;
    int info = -1;
    double *d = calloc(2 * (size_t)abs(n), sizeof *d);
    if (!d)
        return NULL;
    for (int i = 0; i < n; i++)
        d[n + i] = 1;
    dsterf_(&n, d, d + abs(n), &info);
    right_answers += n < 0 ? info == -1 : info == 0 && fabs(d[0] + 2 * cos(M_PI / (n + 1))) < 1e-13;
    free(d);
    return NULL;
}

__attribute__((constructor)) static void on_load(void)
{
    const char *order = getenv("ORDER");
    int n = order ? (int)strtol(order, NULL, 10) : 1;
    pthread_t threads[THREADS];
    int started = 0;
    while (started < THREADS && pthread_create(&threads[started], NULL, solve, &n) == 0)
        started++;
    while (started > 0)
        pthread_join(threads[--started], NULL);
    solve(&n);
}
