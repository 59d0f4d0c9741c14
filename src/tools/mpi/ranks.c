#include "mpi/ranks.h"

#include "base/util.h"
#include "distributed/peers.h"

#include <mpi.h>
#include <sched.h>
#include <stdio.h>

enum { PIECE = 1 << 26 }; /* MPI counts in ints */

static bool agree(bool succeeded, struct fault *fault)
{
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int first = succeeded ? size : rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == size)
        return true;
    struct fault cause = *fault;
    MPI_Bcast(&cause, sizeof cause, MPI_BYTE, first, MPI_COMM_WORLD);
    *fault = cause;
    return first > 0 && FAIL(fault, cause.outcome, "rank %d: %s", first, cause.message);
}

static void broadcast(void *data, int64_t bytes)
{
    for (int64_t done = 0; done < bytes; done += PIECE)
        MPI_Bcast((char *)data + done, (int)ts_min(PIECE, bytes - done), MPI_BYTE, 0,
                  MPI_COMM_WORLD);
}

static void sum(double *data, int64_t count)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int64_t done = 0; done < count; done += PIECE)
        MPI_Reduce(rank == 0 ? MPI_IN_PLACE : data + done, rank == 0 ? data + done : NULL,
                   (int)ts_min(PIECE, count - done), MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

static tristar_status stream(tristar_context *context, const tristar_matrix *a, double *w,
                             int64_t count, const int64_t *rows, tristar_panel_fn consume,
                             void *user)
{
    struct ts_ranks ranks;
    const tristar_peers *peers =
        ts_ranks_open(&ranks, MPI_COMM_WORLD, count > 0, MPI_THREAD_SERIALIZED);
    return ts_ranks_close(
        &ranks, tristar_matrix_stream_part(context, peers, a, w, count, rows, consume, user));
}

static MPI_Comm this_machine(void)
{
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    return machine;
}

struct group world_group(void)
{
    struct group group = {.agree = agree, .broadcast = broadcast, .sum = sum, .stream = stream};
    MPI_Comm machine = this_machine();
    MPI_Comm_rank(MPI_COMM_WORLD, &group.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &group.size);
    MPI_Comm_size(machine, &group.local_size);
    MPI_Comm_free(&machine);
    return group;
}

bool share_cores(tristar_options *options, struct fault *fault)
{
    cpu_set_t allowed;
    int users[CPU_SETSIZE];
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        users[cpu] = CPU_ISSET(cpu, &allowed) != 0;
    MPI_Comm machine = this_machine();
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    int64_t most = 1;
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        most = CPU_ISSET(cpu, &allowed) ? ts_max(most, users[cpu]) : most;
    return agree(
        most == 1 || option_number(options, "cores") >= 0 ||
            option_set_number(options, "cores", ts_max(CPU_COUNT(&allowed) / most, 1), fault),
        fault);
}
