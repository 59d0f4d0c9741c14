#include "runtime/internals.h"

#include <starpu.h>

#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
int (*const ts_submit_internally)(struct starpu_task *task) = NULL;
#else
/* StarPU exports this, but has it in no installed header. */
int submit_internally(struct starpu_task *task) __asm__("_starpu_task_submit_internally");

int (*const ts_submit_internally)(struct starpu_task *task) = submit_internally;
#endif
