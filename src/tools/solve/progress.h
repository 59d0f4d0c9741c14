/* A line on the terminal that tells what a long run is doing. */
#ifndef SOLVE_PROGRESS_H
#define SOLVE_PROGRESS_H

#include <pthread.h>
#include <stdbool.h>

/* All zeros shows nothing. */
struct progress {
    bool running, shown;
    const char *phase;
    double start, fraction;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t stop;
};

/* Does nothing unless standard error is a terminal. */
void progress_start(struct progress *progress);

/* Erases the line. With NULL it stays away, so that others can print. */
void progress_phase(struct progress *progress, const char *phase);

/* For the library to call. */
int progress_fraction(void *progress, double fraction);

void progress_end(struct progress *progress);

#endif
