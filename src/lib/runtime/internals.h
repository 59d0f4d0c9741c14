/* All that goes beyond StarPU's public interface. The folder internals/ has it, and a build with
 * --disable-starpu-internals has no_internals.c in its place.
 *
 * Isolation is what Tristar's own StarPU sees while it starts and stops: settings of Tristar's
 * choice, no devices and one NUMA node, so that it has nothing to calibrate. StarPU's configuration
 * has no say in these, and the environment belongs to the program. So for that time a few of the
 * functions that libstarpu imports are replaced, for libstarpu alone. */
#ifndef TS_INTERNALS_H
#define TS_INTERNALS_H

#include <stdbool.h>

struct starpu_task;

bool ts_isolation_works(void);

/* StarPU's files go to `folder`, which must last, and it binds its workers only if `bind`. On
 * failure there is nothing to end. */
bool ts_isolation_begin(const char *folder, bool bind);
void ts_isolation_end(void);

/* How StarPU 1.3 submits its own tasks, which no limit holds back; or NULL. */
extern int (*const ts_submit_internally)(struct starpu_task *task);

#endif
