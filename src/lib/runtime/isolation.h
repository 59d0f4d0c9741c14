/* What Tristar's own StarPU sees while it starts and stops: settings of Tristar's choice, no
 * devices and one NUMA node, so that it has nothing to calibrate.
 *
 * StarPU's configuration has no say in these, and the environment belongs to the program. So for
 * that time a few of the functions that libstarpu imports are replaced, for libstarpu alone. */
#ifndef TS_ISOLATION_H
#define TS_ISOLATION_H

#include <stdbool.h>

/* StarPU's files go to `folder`, which must last, and it binds its workers only if `bind`. On
 * failure there is nothing to end. */
bool ts_isolation_begin(const char *folder, bool bind);
void ts_isolation_end(void);

/* Whether the program has code that starts StarPU. */
bool ts_program_starts_starpu(void);

/* Whether the environment has a list of CPUs that StarPU binds its workers to. */
bool ts_program_binds_workers(void);

#endif
