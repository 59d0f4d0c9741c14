/* The ranks of tristar-mpi. */
#ifndef MPI_RANKS_H
#define MPI_RANKS_H

#include "cli/program.h"

/* MPI_COMM_WORLD, once MPI is running. */
struct group world_group(void);

/* Unless STARPU_NCPU is set, ranks that may run on the same CPUs share them out. Collective. */
bool share_cores(tristar_options *options, struct fault *fault);

#endif
