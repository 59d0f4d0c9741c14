/* A program can limit the tasks that its StarPU has in flight. A submission then waits, which
 * StarPU forbids inside a task, where Tristar's graphs grow. So Tristar's tasks pass the limit. */
#ifndef TS_THROTTLE_H
#define TS_THROTTLE_H

struct starpu_task;

/* As starpu_task_submit, but it does not wait at `limit`, which is -1 if there is none. */
int ts_throttle_submit(struct starpu_task *task, int limit);

#endif
