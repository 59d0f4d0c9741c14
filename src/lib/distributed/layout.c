#include "distributed/layout.h"

#include "base/util.h"
#include "distributed/status.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum { TYPE, CONTEXT, ROWS, COLUMNS, ROW_BLOCK, COLUMN_BLOCK, ROW_SOURCE, COLUMN_SOURCE, LD, SIZE };
enum { DENSE_TYPE = 1, KNOWN_FLAGS = TRISTAR_MPI_COLUMN_ORDER | TRISTAR_MPI_STARPU_RUNNING };

static int64_t turn_of(const struct ts_axis *axis, int process)
{
    return (process - axis->source + axis->processes) % axis->processes;
}

int64_t ts_axis_count(const struct ts_axis *axis, int process)
{
    const int64_t round = axis->block * axis->processes;
    return axis->n / round * axis->block +
           ts_clamp(axis->n % round - turn_of(axis, process) * axis->block, 0, axis->block);
}

int64_t ts_axis_global(const struct ts_axis *axis, int process, int64_t local)
{
    return (local / axis->block * axis->processes + turn_of(axis, process)) * axis->block +
           local % axis->block;
}

int ts_layout_neighbour(const struct ts_layout *layout, int column)
{
    return layout->column_order ? layout->rows.own + column * layout->rows.processes
                                : layout->rows.own * layout->columns.processes + column;
}

static bool is_valid(const struct ts_axis *axis)
{
    return axis->n >= 0 && axis->block >= 1 && axis->source >= 0 && axis->source < axis->processes;
}

int64_t ts_layout_order(const int *descriptor)
{
    return descriptor ? descriptor[ROWS] : 0;
}

tristar_status ts_layout_read(struct ts_layout *layout, MPI_Comm comm, int grid_rows,
                              unsigned flags, const int *descriptor)
{
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    if (grid_rows < 1 || size < 1 || size % grid_rows != 0)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "grid_rows is %d, which does not divide %d ranks", grid_rows, size);
    if (flags & ~(unsigned)KNOWN_FLAGS)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "flags is %u, with unknown bits", flags);
    if (!descriptor)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "descriptor is NULL");
    const int grid_columns = size / grid_rows;
    const bool by_columns = flags & TRISTAR_MPI_COLUMN_ORDER;
    *layout = (struct ts_layout){
        .rows = {descriptor[ROWS], descriptor[ROW_BLOCK], grid_rows, descriptor[ROW_SOURCE],
                 by_columns ? rank % grid_rows : rank / grid_columns},
        .columns = {descriptor[COLUMNS], descriptor[COLUMN_BLOCK], grid_columns,
                    descriptor[COLUMN_SOURCE], by_columns ? rank / grid_rows : rank % grid_columns},
        .column_order = by_columns,
        .ld = descriptor[LD]};
    if (descriptor[TYPE] != DENSE_TYPE || layout->rows.n != layout->columns.n ||
        !is_valid(&layout->rows) || !is_valid(&layout->columns))
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "the descriptor is not of a square matrix in blocks on this grid");
    const int64_t least = ts_max(ts_axis_count(&layout->rows, layout->rows.own), 1);
    if (layout->ld < least)
        return TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT,
                           "the leading dimension is %d, less than %" PRId64, descriptor[LD],
                           least);
    return TRISTAR_OK;
}

tristar_status tristar_mpi_layout(MPI_Comm comm, int grid_rows, unsigned flags, int n, int block,
                                  int blacs_context, int descriptor[9], int *local_rows,
                                  int *local_columns)
{
    int made[SIZE] = {DENSE_TYPE, blacs_context, n, n, block, block, 0, 0, INT_MAX};
    struct ts_layout layout;
    tristar_status status = ts_mpi_check_running(comm);
    if (status == TRISTAR_OK && (!descriptor || !local_rows || !local_columns))
        status = TS_MPI_FAIL(TRISTAR_ERROR_ARGUMENT, "a pointer for a result is NULL");
    if (status == TRISTAR_OK)
        status = ts_layout_read(&layout, comm, grid_rows, flags, made);
    if (status != TRISTAR_OK)
        return status;
    *local_rows = (int)ts_axis_count(&layout.rows, layout.rows.own);
    made[LD] = (int)ts_max(*local_rows, 1);
    *local_columns = (int)ts_axis_count(&layout.columns, layout.columns.own);
    memcpy(descriptor, made, sizeof made);
    return TRISTAR_OK;
}
