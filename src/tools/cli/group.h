/* The processes that run one command together: one for tristar, the ranks for tristar-mpi. Every
 * function is collective. */
#ifndef CLI_GROUP_H
#define CLI_GROUP_H

#include "io/fault.h"
#include "tristar.h"

#include <stdint.h>

struct group {
    int rank, size;
    int local_size; /* ranks that share this machine's memory */
    /* Whether all succeeded. If not, all get the fault of the first that failed. */
    bool (*agree)(bool succeeded, struct fault *fault);
    /* From rank 0. */
    void (*broadcast)(void *data, int64_t bytes);
    /* Leaves the sums on rank 0. */
    void (*sum)(double *data, int64_t count);
    /* tristar_matrix_stream, with the work before the rows divided. It succeeds where only another
     * process has failed. */
    __typeof__(tristar_matrix_stream) *stream;
};

#endif
