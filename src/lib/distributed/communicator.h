/* A program's StarPU-MPI listens on every communicator that it has ever seen, so it must see none
 * that the program may free. It gets copies that last, and that later calls on the same ranks use
 * again. */
#ifndef TS_DISTRIBUTED_COMMUNICATOR_H
#define TS_DISTRIBUTED_COMMUNICATOR_H

#include "tristar_mpi.h"

/* Collective, and the result is agreed. No two calls hold the same copy. */
tristar_status ts_communicator_acquire(MPI_Comm comm, MPI_Comm *copy);

/* Once all ranks are done with it. */
void ts_communicator_release(MPI_Comm copy);

#endif
