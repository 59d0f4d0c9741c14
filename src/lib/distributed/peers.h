/* The ranks of a communicator as peers. */
#ifndef TS_DISTRIBUTED_PEERS_H
#define TS_DISTRIBUTED_PEERS_H

#include "tristar_mpi.h"

/* Collective: tristar_matrix_solve_part, with the work shared out, and a result that is agreed. */
tristar_status ts_mpi_solve_part(tristar_context *context, MPI_Comm comm, const tristar_matrix *a,
                                 double *w, const tristar_part *part, double *q, int64_t ldq);

#endif
