#include "runtime/errand.h"

#include "runtime/floats.h"
#include "runtime/objects.h"

#include <dlfcn.h>
#include <signal.h>
#include <time.h>

enum stage { IDLE, STARTING, AT_THE_LOCK, WORKING, ABANDONED };

/* Patience is counted in naps, so that a process that is stopped for a while loses none: a quarter
 * of a second for the lock, and five seconds for a thread that is merely slow. */
enum { NAP_NANOSECONDS = 200000, NAPS_AT_THE_LOCK = 1000, NAPS_OTHERWISE = 20000 };

bool ts_thread_start(pthread_t *thread, void *(*function)(void *argument), void *argument)
{
    /* These are raised on the thread at fault, and kill the process if it blocks them. */
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    const bool started = pthread_create(thread, NULL, function, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

static void *run(void *argument)
{
    TS_HOLD_FLOATS;
    struct ts_errand *errand = argument;
    Dl_info unused;
    errand->stage = AT_THE_LOCK;
    dladdr(errand, &unused);
    ts_objects_version(); /* the list has a lock of its own */
    errand->stage = WORKING;
    if (errand->job)
        errand->job();
    errand->stage = IDLE;
    return NULL;
}

bool ts_errand_run(struct ts_errand *errand)
{
    int stage = IDLE;
    if (atomic_compare_exchange_strong(&errand->stage, &stage, STARTING)) {
        pthread_t thread;
        if (!ts_thread_start(&thread, run, errand)) {
            errand->stage = IDLE;
            return false;
        }
        pthread_detach(thread);
    }
    for (int naps = 0;; naps++) {
        const int now = errand->stage;
        if (now == IDLE || now == ABANDONED)
            return now == IDLE;
        naps = now == stage ? naps : 0;
        stage = now;
        if (naps < (stage == AT_THE_LOCK ? NAPS_AT_THE_LOCK : NAPS_OTHERWISE))
            nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        else
            atomic_compare_exchange_strong(&errand->stage, &stage, ABANDONED);
    }
}
