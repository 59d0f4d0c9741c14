/* Preloaded, it prints the name of each worker that StarPU starts. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>

int pthread_setname_np(pthread_t thread, const char *name)
{
    (void)thread;
    if (strncmp(name, "CPU ", 4) == 0)
        fputs("worker\n", stderr);
    return 0;
}
