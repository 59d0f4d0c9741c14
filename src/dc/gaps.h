/* Gaps: runs of rows that need not go through the merges, since T's three-term recurrence gives
 * them from their neighbours. doc/algorithm.md has the method and its error bound. */
#ifndef TS_DC_GAPS_H
#define TS_DC_GAPS_H

#include "dc/factorization.h"

/* Rows that pass through no merge of this many roots are expanded, all of them. */
enum { TS_GAPS_LEAST_ROOTS = 128 };

struct ts_gaps {
    struct ts_row *matrix;
    double *value; /* the scaled eigenvalue of each column, for the factor phase to set */
    /* The rows of the result that lie in no gap, ascending; NULL if none were sought. */
    int64_t *expanded, expanded_count;
    struct ts_block storage;
};

/* The `count` rows of the result are `rows` of Q, or the first ones if that is NULL. */
struct ts_gap_request {
    const struct ts_kernels *kernels;
    const struct ts_scaled_matrix *matrix; /* not torn yet */
    int64_t count;
    const int64_t *rows;
};

tristar_status ts_gaps_find(struct ts_gaps *gaps, const struct ts_gap_request *request);

/* The rest take the result's rows `rows` as one panel, which shortens the gaps at its ends. */

/* How many of them are expanded. */
int64_t ts_gaps_height(const struct ts_gaps *gaps, struct ts_range rows);

/* Whether enough of them are not. */
bool ts_gaps_pay(const struct ts_gaps *gaps, struct ts_range rows);

/* Lists the expanded ones, of a panel whose gaps pay. */
void ts_gaps_list(const struct ts_gaps *gaps, struct ts_range rows, int64_t *expanded);

#endif
