#include "runtime/team.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Members watch for work this long before they sleep: longer than the pause between two tasks. */
static const double patience = 1e-3;

struct member {
    struct ts_team *team;
    pthread_t thread;
    int index, os_index;
};

struct ts_team {
    int size;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    ts_team_fn function; /* NULL dismisses the members */
    void *argument;
    _Atomic uint64_t round;
    _Atomic int working;
    struct member members[];
};

static void await_round(struct ts_team *team, uint64_t seen)
{
    for (const double start = ts_seconds(); ts_seconds() - start < patience; sched_yield())
        if (team->round != seen)
            return;
    pthread_mutex_lock(&team->lock);
    while (team->round == seen)
        pthread_cond_wait(&team->wake, &team->lock);
    pthread_mutex_unlock(&team->lock);
}

static void *serve(void *argument)
{
    const struct member *self = argument;
    struct ts_team *team = self->team;
    if (self->os_index >= 0) {
        cpu_set_t set;
        CPU_ZERO(&set);
        CPU_SET(self->os_index, &set);
        sched_setaffinity(0, sizeof set, &set);
    }
    for (uint64_t round = 0;; round++) {
        await_round(team, round);
        if (!team->function)
            return NULL;
        team->function(team->argument, self->index, team->size);
        team->working--;
    }
}

static void announce(struct ts_team *team, ts_team_fn function, void *argument)
{
    team->function = function;
    team->argument = argument;
    team->working = team->size - 1;
    pthread_mutex_lock(&team->lock);
    team->round++;
    pthread_cond_broadcast(&team->wake);
    pthread_mutex_unlock(&team->lock);
}

struct ts_team *ts_team_create(const struct ts_core *cores, int size, bool bind)
{
    struct ts_team *team = ts_alloc_zero(1, sizeof *team + (size_t)size * sizeof(struct member));
    if (!team)
        return NULL;
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->wake, NULL);
    for (team->size = 1; team->size < size; team->size++) {
        struct member *member = &team->members[team->size];
        *member = (struct member){
            .team = team, .index = team->size, .os_index = bind ? cores[team->size].os_index : -1};
        if (pthread_create(&member->thread, NULL, serve, member) != 0) {
            ts_team_destroy(team);
            return NULL;
        }
    }
    return team;
}

void ts_team_destroy(struct ts_team *team)
{
    if (!team)
        return;
    announce(team, NULL, NULL);
    for (int i = 1; i < team->size; i++)
        pthread_join(team->members[i].thread, NULL);
    pthread_cond_destroy(&team->wake);
    pthread_mutex_destroy(&team->lock);
    free(team);
}

void ts_team_run(struct ts_team *team, ts_team_fn function, void *argument)
{
    announce(team, function, argument);
    function(argument, 0, team->size);
    while (team->working > 0)
        sched_yield();
}
