/* The steps of a tridiagonal matrix that its near relatives share. */
#ifndef TS_STRUCTURES_TRIDIAGONAL_H
#define TS_STRUCTURES_TRIDIAGONAL_H

#include "factor/deflate.h"
#include "factor/leaf.h"
#include "factor/scale.h"
#include "structures/structures.h"

/* Gives the problem room of its own for d and then e, and returns it, or NULL. */
double *ts_own_diagonals(struct ts_problem *p);

/* Scales an unreduced block, whose largest entry is given, by a power of two, and may shift a large
 * one whose diagonal is nearly constant. Both are exact. */
void ts_scale_block(const struct ts_tridiagonal *t, struct ts_range rows, double largest,
                    bool may_shift, struct ts_scaled_matrix *m);

/* The same for each of the blocks between negligible off-diagonals. */
void ts_scale_blocks(const struct ts_tridiagonal *t, bool may_shift, struct ts_scaled_matrix *m);

/* A tear spares the row of the smaller scale if it changes the one above by the link times the
 * square of this power of two, and the other by the link over that. */
double ts_link_balance(const struct ts_scaled_matrix *m, int64_t above, int64_t below, double link);

void ts_tear_link(struct ts_scaled_matrix *m, struct ts_node *node, int64_t above, int64_t below,
                  double link);
int64_t ts_tear_tridiagonal(struct ts_scaled_matrix *m, struct ts_node *node,
                            struct ts_arena *arena);

void ts_load_diagonals(const struct ts_scaled_matrix *m, int64_t first, struct ts_leaf *l);
bool ts_solve_tridiagonal_leaf(const struct ts_factoring *f, struct ts_node *node,
                               struct ts_leaf *l);

#endif
