/* tristar_mpi_solve beside pdstedc or pdsyevd, on the same ranks and grids, with both answers
 * checked. */
#ifndef MPI_BENCH_H
#define MPI_BENCH_H

#include "cli/program.h"

bool command_mpi_bench(const struct arguments *args, const struct group *group,
                       struct fault *fault);

#endif
