/* The StarPU that a call runs on: the program's, or else one of Tristar's own.
 *
 * Tristar's own is paused between calls, and shut down after half a second without one. A program
 * that later calls starpu_init therefore gets a fresh StarPU, or within that time takes this one
 * over. One that the drop-in has started is shut down as soon as no call uses it. */
#ifndef TS_RUNTIME_H
#define TS_RUNTIME_H

#include "base/settings.h"
#include "runtime/team.h"

struct ts_runtime {
    bool borrowed;
    unsigned sched_ctx;
    struct ts_placement placement;
    int starpu_id[TS_MAX_CORES]; /* of each worker */
    int task_limit;              /* of the program's StarPU, or -1 */
    struct ts_teams *teams;      /* or NULL */
};

/* `seconds` forecasts the call on one core. The result is NULL if it should run on the calling
 * thread: because it is small, or has one core, or is in a task, or in a forked child, or StarPU
 * cannot start, or another copy of the library runs it, or the role forbids it. */
tristar_status ts_runtime_acquire(const struct ts_settings *settings, double seconds,
                                  struct ts_runtime **runtime);

/* The program's StarPU, which must be running. */
tristar_status ts_runtime_borrow(const struct ts_settings *settings, struct ts_runtime **runtime);

/* The call's last task is over. If no other call uses Tristar's own StarPU, this pauses it: the
 * caller could wait for milliseconds to get a core from its spinning workers. */
void ts_runtime_rest(const struct ts_runtime *runtime);

void ts_runtime_release(struct ts_runtime *runtime);

/* Whether StarPU is running, and not on the account of any copy of Tristar. */
bool ts_runtime_is_hosted(void);

#endif
