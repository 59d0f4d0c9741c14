/* Teams, for a StarPU that allows fewer workers than there are cores. Each worker is joined by a
 * thread on each other core of its team. StarPU still orders the tasks, and any core takes one that
 * has become ready: by phase, from its own NUMA domain first, and the oldest first. So one merge
 * is finished before the next, whose passes then fill the time that its parent spends deflating. */
#ifndef TS_TEAM_H
#define TS_TEAM_H

#include "runtime/placement.h"
#include "runtime/task.h"

struct starpu_task;
struct ts_teams;

/* The members down to `domain` are the caller's to set. It is free again once `run` has begun. */
struct ts_team_task {
    void (*run)(void *argument, int core);
    void *argument;
    enum ts_phase phase;
    int domain; /* that should run it, or -1 for the one where it becomes ready */

    struct ts_teams *teams;
    struct starpu_task *starpu;
    int64_t number; /* in the order of submission */
    struct ts_team_task *below[2];
};

/* The placement must last. NULL on failure. */
struct ts_teams *ts_teams_create(const struct ts_placement *placement);

/* StarPU must not be paused or shut down yet. */
void ts_teams_destroy(struct ts_teams *teams);

/* Before it is submitted: makes a StarPU task go to the teams once it is ready. */
void ts_teams_adopt(struct ts_teams *teams, struct starpu_task *starpu, struct ts_team_task *task);

/* Whether the calling thread is serving in a team. */
bool ts_in_team(void);

#endif
