#include "runtime/throttle.h"

#include "runtime/internals.h"

#include <limits.h>
#include <pthread.h>
#include <starpu.h>

#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
bool ts_throttle_can_pass(void)
{
    return true;
}

static void lift(int change, int limit)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int submitters;
    pthread_mutex_lock(&lock);
    submitters += change;
    starpu_set_limit_max_submitted_tasks(submitters > 0 ? INT_MAX : limit);
    pthread_mutex_unlock(&lock);
}

static int submit_past(struct starpu_task *task, int limit)
{
    lift(1, limit);
    const int error = starpu_task_submit(task);
    lift(-1, limit);
    return error;
}
#else
bool ts_throttle_can_pass(void)
{
    return ts_submit_internally != NULL;
}

static int submit_past(struct starpu_task *task, int limit)
{
    (void)limit;
    return ts_submit_internally(task);
}
#endif

int ts_throttle_submit(struct starpu_task *task, int limit)
{
    return limit < 0 ? starpu_task_submit(task) : submit_past(task, limit);
}
