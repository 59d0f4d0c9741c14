/* How long a run of filled rows may be. doc/algorithm.md has the reasons. */
#ifndef TS_EXPAND_RUNS_H
#define TS_EXPAND_RUNS_H

#include "kernels/kernels.h"
#include "tree/factorization.h"
#include "tree/scaled.h"

/* A walk down the matrix, which starts zeroed but for the first five members. */
struct ts_runs {
    const struct ts_kernels *kernels;
    const struct ts_scaled_matrix *matrix; /* torn, and so without its diagonal */
    const tristar_factorization *tree;
    struct ts_row *rows;
    double *roughness; /* room for n + 1 numbers */

    struct ts_range block; /* unreduced */
    double norm;           /* of the block */
    int64_t renewal;       /* the row from which the rest no longer holds */
    struct ts_fill_limit limit;
    int64_t smooth_length;
    double local, weakest; /* the norm of the rows nearby, and their least link */
};

struct ts_filled_run {
    int64_t length;
    double gain; /* the most by which it magnifies a residual, over the local norm */
};

/* Moves on to the block that has this row. */
void ts_runs_enter(struct ts_runs *runs, int64_t row);

/* The longest run from a row of that block, up to `most`. Rows must ascend from call to call. It
 * also marks the values for which the run may be marched through. */
struct ts_filled_run ts_longest_run(struct ts_runs *runs, int64_t row, int64_t most);

#endif
