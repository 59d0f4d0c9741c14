/* The rows of Q from which a merge gets its z.
 *
 * The first and the last row go through the norm pass, and serve all but a band. A band's node
 * carries a table: in each column, its first `width` rows if it is coupled upwards, its last ones
 * if it is coupled downwards, and the z of the merges that are pending in its chain. */
#ifndef TS_FACTOR_ROWS_H
#define TS_FACTOR_ROWS_H

#include "factor/factoring.h"

/* How many rows of the table go through a node's merge. */
int64_t ts_carried_rows(const struct ts_factoring *factoring, const struct ts_node *node);

/* Fills in a band leaf's columns, from its eigenvectors TS_LEAF_ORDER apart. */
void ts_carry_leaf(const struct ts_factoring *factoring, const struct ts_node *leaf,
                   const double *q);

/* Puts z where deflation looks for it: in the last row of the first child, and in the first row of
 * the second. */
void ts_prepare_z(const struct ts_factoring *factoring, struct ts_node *node);

/* Takes the table through a merge's rotations. */
void ts_carry_rotations(const struct ts_factoring *factoring, const struct ts_node *node);

/* Copies the columns of some poles aside, since those of their roots take their place. */
void ts_carry_poles(const struct ts_factoring *factoring, const struct ts_node *node,
                    struct ts_range poles);

#endif
