#include "distributed/peers.h"

#include "base/util.h"
#include "distributed/status.h"

enum { PIECE = 1 << 30 }; /* MPI counts in ints */

struct ranks {
    MPI_Comm comm;
    int size;
    bool ended; /* the call has, on some rank */
};

/* A rank that has failed would never come to the next gather. So each gather starts with a vote,
 * and so does the end of the call. */
static void vote(struct ranks *ranks, int ended)
{
    if (!ranks->ended)
        ranks->ended =
            MPI_Allreduce(MPI_IN_PLACE, &ended, 1, MPI_INT, MPI_MAX, ranks->comm) != MPI_SUCCESS ||
            ended;
}

static int gather(void *user, void *data, const int64_t *offsets)
{
    struct ranks *ranks = user;
    vote(ranks, false);
    for (int rank = 0; !ranks->ended && rank < ranks->size; rank++)
        for (int64_t at = offsets[rank]; at < offsets[rank + 1]; at += PIECE)
            MPI_Bcast((char *)data + at, (int)ts_min(PIECE, offsets[rank + 1] - at), MPI_BYTE, rank,
                      ranks->comm);
    return ranks->ended;
}

tristar_status ts_mpi_solve_part(tristar_context *context, MPI_Comm comm, const tristar_matrix *a,
                                 double *w, const tristar_part *part, double *q, int64_t ldq)
{
    struct ranks ranks = {.comm = comm};
    int rank = 0;
    MPI_Comm_size(comm, &ranks.size);
    MPI_Comm_rank(comm, &rank);
    const tristar_peers peers = {rank, ranks.size, gather, &ranks};
    const tristar_status status = ts_mpi_adopt(
        tristar_matrix_solve_part(context, &peers, a, w, part, TRISTAR_COL_MAJOR, q, ldq));
    const bool by_another = ranks.ended;
    vote(&ranks, true);
    return ts_mpi_agree(comm,
                        by_another && status == TRISTAR_ERROR_CANCELLED ? TRISTAR_OK : status);
}
