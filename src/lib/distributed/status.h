/* Errors, and their agreement between ranks. */
#ifndef TS_DISTRIBUTED_STATUS_H
#define TS_DISTRIBUTED_STATUS_H

#include "tristar_mpi.h"

__attribute__((format(printf, 1, 2))) void ts_mpi_set_error(const char *format, ...);

#define TS_MPI_FAIL(status, ...) (ts_mpi_set_error(__VA_ARGS__), (status))

/* Passes on a status of libtristar's, with its message. */
tristar_status ts_mpi_adopt(tristar_status status);

tristar_status ts_mpi_check_running(MPI_Comm comm);

/* Gives every rank the status and the message of the first that failed. */
tristar_status ts_mpi_agree(MPI_Comm comm, tristar_status status);

/* Fails on every rank, with the message, unless all have the same bytes. */
tristar_status ts_mpi_compare(MPI_Comm comm, const void *data, size_t size, tristar_status failure,
                              const char *complaint);

#endif
