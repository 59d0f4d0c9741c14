/* The block-cyclic layout. */
#ifndef TS_DISTRIBUTED_LAYOUT_H
#define TS_DISTRIBUTED_LAYOUT_H

#include "tristar_mpi.h"

#include <stdbool.h>

/* The rows, or the columns, dealt out in blocks to `processes`, starting with `source`. */
struct ts_axis {
    int64_t n, block;
    int processes, source, own;
};

struct ts_layout {
    struct ts_axis rows, columns;
    bool column_order;
    int64_t ld;
};

/* Checks the grid and the descriptor. */
tristar_status ts_layout_read(struct ts_layout *layout, MPI_Comm comm, int grid_rows,
                              unsigned flags, const int *descriptor);

/* Of a descriptor that has not been checked, and may be NULL. */
int64_t ts_layout_order(const int *descriptor);

int64_t ts_axis_count(const struct ts_axis *axis, int process);
int64_t ts_axis_global(const struct ts_axis *axis, int process, int64_t local);

/* The rank at this column of our own grid row. */
int ts_layout_neighbour(const struct ts_layout *layout, int column);

#endif
