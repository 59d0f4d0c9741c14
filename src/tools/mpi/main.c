#include "mpi/bench.h"
#include "mpi/ranks.h"
#include "solve/solve.h"

#include <mpi.h>

static const char help[] =
    "Tristar over MPI: each rank computes its share of the rows of Q.\n"
    "\n"
    "Usage: mpirun -np P tristar-mpi solve (FILE | --matrix KIND:N) [flags]\n"
    "       mpirun -np P tristar-mpi bench [FILE | --matrix KIND:N]... [--solvers LIST]\n"
    "                                      [--repeat R] [--csv]\n"
    "       tristar-mpi --help | --version\n"
    "\n"
    "Example:\n"
    "  mpirun -np 4 --bind-to none tristar-mpi solve --matrix legendre:40000 --vectors Q.npy\n"
    "\n"
    "Without --bind-to none, Open MPI keeps each rank to one core or one socket.\n"
    "Rank 0 reads the matrix and prints. All ranks write one .npy file, on a file system that\n"
    "they share, and --memory holds for each. bench times and checks the solvers tristar and\n"
    "pdstedc, or pdsyevd for a real band or ring, on a grid of one column, and on the grid\n"
    "nearest to a square or of one row.\n";

static bool dispatch(const struct arguments *args, const struct group *group, struct fault *fault)
{
    if (args->command != SOLVE && args->command != BENCH)
        return FAIL(fault, OUTCOME_USAGE, "the commands are solve and bench");
    return share_cores(args->options, fault) &&
           (args->command == SOLVE ? command_solve : command_mpi_bench)(args, group, fault);
}

int main(int argc, char **argv)
{
    int threading = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &threading);
    const struct group world = world_group();
    const int status =
        program_run(&(struct program){"tristar-mpi", help, dispatch, &world}, argc, argv);
    MPI_Finalize();
    return status;
}
