/* The ranks of a communicator as peers. The tool links this file too. */
#ifndef TS_DISTRIBUTED_PEERS_H
#define TS_DISTRIBUTED_PEERS_H

#include "tristar_mpi.h"

#include <stdbool.h>

struct ts_ranks {
    tristar_peers peers;
    MPI_Comm comm;
    bool together;
    bool ended; /* the call has, on some rank */
};

/* Collective. The peers for one call, or NULL unless there are several, and each `has_part` and
 * the level of `threading`. Peers gather from their workers' threads. */
const tristar_peers *ts_ranks_open(struct ts_ranks *ranks, MPI_Comm comm, bool has_part,
                                   int threading);

/* Collective, with the status of that call. Where only another rank's failure has ended it, the
 * result is TRISTAR_OK, so that the ranks can go on to agree on the cause. */
tristar_status ts_ranks_close(struct ts_ranks *ranks, tristar_status status);

#endif
