/* Tristar over MPI: Q in ScaLAPACK's block-cyclic layout. Link libtristar_mpi (tristar-mpi.pc). */
#ifndef TRISTAR_MPI_H
#define TRISTAR_MPI_H

#include <mpi.h>
#include <tristar.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    /* Ranks fill the process grid column by column, as BLACS order "C" does, and not row by row. */
    TRISTAR_MPI_COLUMN_ORDER = 1,
    /* The program has started StarPU-MPI, and Tristar should send through it. */
    TRISTAR_MPI_STARPU_RUNNING = 2
};

/* The ranks of `comm` form a grid with `grid_rows` rows, which must divide their number. A grid of
 * one column is the fastest. */

/* Fills in the ScaLAPACK descriptor of an n-by-n Q in square blocks, and gives the size of this
 * rank's part. `blacs_context` is only stored, for ScaLAPACK's sake. Not collective. */
TRISTAR_API tristar_status tristar_mpi_layout(MPI_Comm comm, int grid_rows, unsigned flags, int n,
                                              int block, int blacs_context, int descriptor[9],
                                              int *local_rows, int *local_columns);

/* Every rank passes the same d and e, and gets all eigenvalues in w, which may be d, and its own
 * part of Q in q. The order is the descriptor's, which may come from ScaLAPACK's descinit too.
 *
 * Collective: all ranks return the same status and have the same tristar_mpi_last_error.
 * MPI_THREAD_SERIALIZED or more makes it faster, and a grid of over two columns needs it. */
TRISTAR_API tristar_status tristar_mpi_solve(tristar_context *context, MPI_Comm comm, int grid_rows,
                                             unsigned flags, const double *d, const double *e,
                                             double *w, double *q, const int descriptor[9]);

/* The same for a band, a ring or a pencil too. Its order must be the descriptor's. If it is
 * complex, so is q. */
TRISTAR_API tristar_status tristar_mpi_matrix_solve(tristar_context *context, MPI_Comm comm,
                                                    int grid_rows, unsigned flags,
                                                    const tristar_matrix *a, double *w, double *q,
                                                    const int descriptor[9]);

/* The cause of this thread's latest failed call of this header, with the rank where it arose. */
TRISTAR_API const char *tristar_mpi_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
