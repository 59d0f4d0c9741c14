#include "distributed/status.h"

#include "base/random.h"

#include <stdarg.h>
#include <stdio.h>

enum { MESSAGE_SIZE = 320 };

static _Thread_local char message[MESSAGE_SIZE];

void ts_mpi_set_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

const char *tristar_mpi_last_error(void)
{
    return message;
}

tristar_status ts_mpi_adopt(tristar_status status)
{
    return status == TRISTAR_OK ? status : TS_MPI_FAIL(status, "%s", tristar_last_error());
}

tristar_status ts_mpi_agree(MPI_Comm comm, tristar_status status)
{
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    int first = status == TRISTAR_OK ? size : rank;
    if (MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm) != MPI_SUCCESS)
        return TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME, "MPI_Allreduce failed");
    if (first == size)
        return status;
    struct {
        tristar_status status;
        char message[MESSAGE_SIZE];
    } cause = {.status = status};
    snprintf(cause.message, sizeof cause.message, "%s", message);
    MPI_Bcast(&cause, sizeof cause, MPI_BYTE, first, comm);
    return TS_MPI_FAIL(cause.status, "rank %d: %s", first, cause.message);
}

tristar_status ts_mpi_compare(MPI_Comm comm, const void *data, size_t size, tristar_status failure,
                              const char *complaint)
{
    const uint64_t digest = ts_digest(data, size);
    uint64_t extremes[] = {digest, ~digest};
    if (MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_UINT64_T, MPI_BOR, comm) != MPI_SUCCESS)
        return TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME, "MPI_Allreduce failed");
    return extremes[0] == ~extremes[1] ? TRISTAR_OK : TS_MPI_FAIL(failure, "%s", complaint);
}

tristar_status ts_mpi_check_running(MPI_Comm comm)
{
    int started = 0;
    int finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    if (!started || finished)
        return TS_MPI_FAIL(TRISTAR_ERROR_RUNTIME, "MPI is not running");
    return comm != MPI_COMM_NULL ? TRISTAR_OK
                                 : TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "comm is MPI_COMM_NULL");
}
