/* Threads on the cores that a StarPU worker drives when StarPU allows too few workers. */
#ifndef TS_TEAM_H
#define TS_TEAM_H

#include "runtime/placement.h"

struct ts_team;

typedef void (*ts_team_fn)(void *argument, int member, int size);

/* Starts a thread for each core but the first, which is the worker's. NULL on failure. */
struct ts_team *ts_team_create(const struct ts_core *cores, int size, bool bind);
void ts_team_destroy(struct ts_team *team);

/* Calls `function` on every member, the caller being member 0, and waits for them all. */
void ts_team_run(struct ts_team *team, ts_team_fn function, void *argument);

#endif
