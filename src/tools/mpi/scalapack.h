/* ScaLAPACK's pdstedc and pdsyevd, as the baselines of tristar_mpi_solve. */
#ifndef MPI_SCALAPACK_H
#define MPI_SCALAPACK_H

#include "io/fault.h"

#include <stdint.h>

struct scalapack {
    int descriptor[9];
    int work_size, integer_count;
    double *work;
    int *integers;
    double *dense; /* this rank's part of pdsyevd's matrix, laid out as Q */
};

/* Sets up a grid of all ranks, row by row, and touches the workspace.
 * Whatever follows, call scalapack_free. */
bool scalapack_create(struct scalapack *baseline, int grid_rows, int grid_columns,
                      const int *descriptor, int64_t local_columns, bool dense,
                      struct fault *fault);

/* Overwrites d with the eigenvalues, and destroys e or the dense matrix. */
bool scalapack_solve(const struct scalapack *baseline, double *d, double *e, double *q,
                     struct fault *fault);

void scalapack_free(struct scalapack *baseline);

#endif
