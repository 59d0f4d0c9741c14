#include "distributed/peers.h"

#include "base/util.h"

enum { PIECE = 1 << 30 }; /* MPI counts in ints */

/* Broadcasts in flight. With only one, its sender would be idle. */
enum { AT_ONCE = 16 };

/* A rank that has failed would never come to the next gather. So each gather starts with a vote,
 * and so does the end of the call. */
static void vote(struct ts_ranks *ranks, int ended)
{
    if (!ranks->ended)
        ranks->ended =
            MPI_Allreduce(MPI_IN_PLACE, &ended, 1, MPI_INT, MPI_MAX, ranks->comm) != MPI_SUCCESS ||
            ended;
}

static int gather(void *user, void *data, const int64_t *offsets)
{
    struct ts_ranks *ranks = user;
    MPI_Request requests[AT_ONCE];
    int count = 0;
    vote(ranks, false);
    for (int rank = 0; !ranks->ended && rank < ranks->peers.size; rank++)
        for (int64_t at = offsets[rank]; at < offsets[rank + 1]; at += PIECE) {
            MPI_Ibcast((char *)data + at, (int)ts_min(PIECE, offsets[rank + 1] - at), MPI_BYTE,
                       rank, ranks->comm, &requests[count]);
            if (++count == AT_ONCE) {
                MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
                count = 0;
            }
        }
    /* NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it takes no account of `count` */
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
    return ranks->ended;
}

const tristar_peers *ts_ranks_open(struct ts_ranks *ranks, MPI_Comm comm, bool has_part,
                                   int threading)
{
    int provided = 0;
    *ranks = (struct ts_ranks){.peers = {.gather = gather, .user = ranks}, .comm = comm};
    MPI_Comm_size(comm, &ranks->peers.size);
    MPI_Comm_rank(comm, &ranks->peers.rank);
    MPI_Query_thread(&provided);
    int together = has_part && ranks->peers.size > 1 && provided >= threading;
    MPI_Allreduce(MPI_IN_PLACE, &together, 1, MPI_INT, MPI_MIN, comm);
    ranks->together = together;
    return together ? &ranks->peers : NULL;
}

tristar_status ts_ranks_close(struct ts_ranks *ranks, tristar_status status)
{
    const bool by_another = ranks->ended;
    if (ranks->together)
        vote(ranks, true);
    return by_another && status == TRISTAR_ERROR_CANCELLED ? TRISTAR_OK : status;
}
