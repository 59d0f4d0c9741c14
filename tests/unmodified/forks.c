/* Forks while another thread calls LAPACK, and has each child call it too. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

void dsterf_(const int *n, double *d, double *e, int *info);
bool children_finish(int count);

static atomic_bool done;

static int solve(void)
{
    int info = -1;
    dsterf_(&(int){0}, NULL, NULL, &info);
    return info;
}

static void *keep_solving(void *unused)
{
    while (!done)
        solve();
    return unused;
}

bool children_finish(int count)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, keep_solving, NULL) != 0)
        return false;
    int status = 0;
    for (int i = 0; i < count && status == 0; i++) {
        if (fork() == 0) {
            alarm(60);
            _exit(solve());
        }
        wait(&status);
    }
    done = true;
    pthread_join(thread, NULL);
    return status == 0;
}
