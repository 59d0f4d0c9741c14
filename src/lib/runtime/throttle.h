/* A program can limit the tasks that its StarPU has in flight. A submission then waits, which
 * StarPU forbids inside a task, where Tristar's graphs grow. So Tristar's tasks pass the limit. */
#ifndef TS_THROTTLE_H
#define TS_THROTTLE_H

#include <stdbool.h>

struct starpu_task;

/* With StarPU 1.3 that takes one of its internals. */
bool ts_throttle_can_pass(void);

/* As starpu_task_submit, but it does not wait at `limit`, which is -1 if there is none.
 * A limit must be one that can be passed. */
int ts_throttle_submit(struct starpu_task *task, int limit);

#endif
