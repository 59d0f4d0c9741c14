#include "distributed/communicator.h"

#include "distributed/status.h"

#include <pthread.h>
#include <starpu_mpi.h>
#include <stdbool.h>
#include <stdlib.h>

/* Its rank 0 numbers a copy, and decides who gets it. */
struct copy {
    MPI_Comm comm;
    int number;
    bool held;
    struct copy *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct copy *copies;
static _Atomic int latest_number;

/* The copy with this number, or with 0 one that is free. */
static struct copy *take(MPI_Comm comm, int number)
{
    pthread_mutex_lock(&lock);
    struct copy *copy = copies;
    for (; copy; copy = copy->next) {
        int likeness = MPI_UNEQUAL;
        if (number ? copy->number == number : !copy->held)
            MPI_Comm_compare(comm, copy->comm, &likeness);
        if (likeness == MPI_CONGRUENT) {
            copy->held = true;
            break;
        }
    }
    pthread_mutex_unlock(&lock);
    return copy;
}

static tristar_status make(MPI_Comm comm, int number, struct copy **made)
{
    struct copy *copy = malloc(sizeof *copy);
    const tristar_status status = ts_mpi_agree(
        comm, copy ? TRISTAR_OK : TS_MPI_FAIL(TRISTAR_ERROR_MEMORY, "not enough memory"));
    if (!copy || status != TRISTAR_OK) {
        free(copy);
        return status;
    }
    *copy = (struct copy){.number = number, .held = true};
    MPI_Comm_dup(comm, &copy->comm);
    pthread_mutex_lock(&lock);
    copy->next = copies;
    *made = copies = copy;
    pthread_mutex_unlock(&lock);
    return TRISTAR_OK;
}

tristar_status ts_communicator_acquire(MPI_Comm comm, MPI_Comm *copy)
{
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    struct copy *found = rank == 0 ? take(comm, 0) : NULL;
    int number = found ? found->number : ++latest_number;
    MPI_Bcast(&number, 1, MPI_INT, 0, comm);
    if (rank > 0)
        found = take(comm, number);
    const tristar_status status = found ? TRISTAR_OK : make(comm, number, &found);
    if (found) {
        *copy = found->comm;
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION >= 4
        starpu_mpi_comm_register(*copy);
#endif
    }
    return status;
}

void ts_communicator_release(MPI_Comm copy)
{
    pthread_mutex_lock(&lock);
    for (struct copy *other = copies; other; other = other->next)
        other->held = other->held && other->comm != copy;
    pthread_mutex_unlock(&lock);
}
