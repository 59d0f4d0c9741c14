/* The files of a solve. None gets its name until all are written and the check has passed. */
#ifndef SOLVE_DELIVER_H
#define SOLVE_DELIVER_H

#include "solve/run.h"

/* Before any work. Whatever follows, call discard_outputs. */
bool open_outputs(struct run *run);

/* Once the number of vectors is known. */
bool reserve_disk(const struct run *run);

/* Checks and writes what is in memory, and reports. */
bool deliver(struct run *run);

void discard_outputs(struct run *run);

#endif
