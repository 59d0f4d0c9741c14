/* Work that needs the loader's lock, which a constructor may hold while it waits for the calling
 * thread. A thread of its own does that work, and the caller waits for a limited time. */
#ifndef TS_ERRAND_H
#define TS_ERRAND_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Static, since it may outlast the call. */
struct ts_errand {
    void (*job)(void); /* or NULL, to learn whether the lock is free */
    atomic_int stage;
};

/* Has the job done, or waits for the run that is under way. Returns false if no thread can start,
 * or the lock stays taken; the job then runs once it is free, and until then nobody waits again. */
bool ts_errand_run(struct ts_errand *errand);

/* Starts a thread that takes none of the program's signals. */
bool ts_thread_start(pthread_t *thread, void *(*function)(void *argument), void *argument);

#endif
