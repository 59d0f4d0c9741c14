/* Starting StarPU without its habits: no signal handlers, and if it can be isolated no messages and
 * no files in the home. */
#ifndef TS_STARTUP_H
#define TS_STARTUP_H

#include "runtime/placement.h"

struct starpu_codelet;

/* What would make StarPU abort if it started without isolation, or NULL. */
const char *ts_starpu_obstacle(void);

/* Returns false if StarPU cannot start, or could not without a risk of aborting. */
bool ts_starpu_start(const struct ts_placement *placement, const char *scheduler);
void ts_starpu_stop(void);

/* Submits a task without data to one worker of Tristar's own StarPU. */
bool ts_starpu_run_on(int worker, struct starpu_codelet *codelet, void *argument);

/* Calls a function while StarPU has the settings that it was started with. */
void ts_starpu_with_settings(void (*function)(void *argument), void *argument);

/* Removes the private folder that StarPU's calibration files went to. */
void ts_starpu_remove_files(void);

bool ts_starpu_has_scheduler(const char *name);

#endif
