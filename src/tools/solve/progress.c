#include "solve/progress.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

static void draw(struct progress *p)
{
    static const double quiet_seconds = 0.5;
    const double seconds = ts_seconds() - p->start;
    if (!p->phase || seconds < quiet_seconds)
        return;
    if (isnan(p->fraction))
        fprintf(stderr, "\r%s: %.0f s\033[K", p->phase, seconds);
    else
        fprintf(stderr, "\r%s: %3.0f%%, %.0f s\033[K", p->phase, 100 * p->fraction, seconds);
    p->shown = true;
}

/* A thread of its own keeps the line alive through calls that report nothing, such as fsync. */
static void *redraw(void *progress)
{
    enum { SECOND = 1000000000, PERIOD = SECOND / 10 };
    struct progress *p = progress;
    pthread_mutex_lock(&p->lock);
    while (p->running) {
        struct timespec next;
        draw(p);
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec += (next.tv_nsec + PERIOD) / SECOND;
        next.tv_nsec = (next.tv_nsec + PERIOD) % SECOND;
        pthread_cond_timedwait(&p->stop, &p->lock, &next);
    }
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

void progress_start(struct progress *p)
{
    *p = (struct progress){.running = isatty(STDERR_FILENO),
                           .start = ts_seconds(),
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .stop = PTHREAD_COND_INITIALIZER};
    if (p->running && pthread_create(&p->thread, NULL, redraw, p) != 0)
        p->running = false;
}

void progress_phase(struct progress *p, const char *phase)
{
    if (!p->running)
        return;
    pthread_mutex_lock(&p->lock);
    if (p->shown)
        fputs("\r\033[K", stderr);
    p->shown = false;
    p->phase = phase;
    p->fraction = NAN;
    pthread_mutex_unlock(&p->lock);
}

int progress_fraction(void *progress, double fraction)
{
    struct progress *p = progress;
    if (!p->running)
        return 0;
    pthread_mutex_lock(&p->lock);
    p->fraction = fraction;
    pthread_mutex_unlock(&p->lock);
    return 0;
}

void progress_end(struct progress *p)
{
    if (!p->running)
        return;
    progress_phase(p, NULL);
    pthread_mutex_lock(&p->lock);
    p->running = false;
    pthread_cond_signal(&p->stop);
    pthread_mutex_unlock(&p->lock);
    pthread_join(p->thread, NULL);
}
