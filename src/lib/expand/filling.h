/* Filled rows: runs of rows that need not go through the merges, since T's three-term recurrence
 * gives them from their neighbours. doc/algorithm.md has the method and its error bound. */
#ifndef TS_FILLING_H
#define TS_FILLING_H

#include "tree/factorization.h"
#include "tree/scaled.h"

/* No rows are filled if their leaves and rotations left more than this residual, over the norm. */
#define TS_FILLING_RESIDUAL 3e-15

/* Nor if an entry that deflation dropped, times their gain, could cost this much orthogonality. */
#define TS_FILLING_LOSS 1.5e-14

struct ts_filling {
    struct ts_row *matrix;
    double *value;           /* the scaled eigenvalue of each column, for the factor phase to set */
    const double *row_phase; /* of a complex ring, from the factor phase too */
    /* The rows of the result that are not filled, ascending; NULL if none were sought. */
    int64_t *expanded, expanded_count;
    double *gain; /* of the run before each of them: see struct ts_filled_run */
    struct ts_block storage;
};

/* The `count` rows of the result are `rows` of Q, or the first ones if that is NULL. */
struct ts_wanted_rows {
    const struct ts_kernels *kernels;
    const struct ts_scaled_matrix *matrix;
    const tristar_factorization *tree;
    int64_t count;
    const int64_t *rows;
};

/* Copies the matrix before it is torn, and makes room for `count` rows of the result. */
tristar_status ts_filling_create(struct ts_filling *filling, const struct ts_scaled_matrix *matrix,
                                 int64_t count);

void ts_filling_find(struct ts_filling *filling, const struct ts_wanted_rows *wanted);

/* The rest take the result's rows `rows` as one panel, which shortens the runs at its ends. */

/* How many of them are expanded. */
int64_t ts_filling_height(const struct ts_filling *filling, struct ts_range rows);

/* Whether enough of them are not. */
bool ts_filling_pays(const struct ts_filling *filling, struct ts_range rows);

/* The largest of their runs. */
double ts_filling_gain(const struct ts_filling *filling, struct ts_range rows);

/* Lists the expanded ones, of a panel where filling pays. */
void ts_filling_list(const struct ts_filling *filling, struct ts_range rows, int64_t *expanded);

#endif
