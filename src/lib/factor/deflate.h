/* Deflation: columns with a negligible z, and one of each pair of nearly equal poles, are already
 * eigenvectors of the merged problem. */
#ifndef TS_DEFLATE_H
#define TS_DEFLATE_H

#include "factor/factoring.h"

/* Stages the node's columns, and fills in its record's rotations, poles and columns. A record that
 * is kept goes to `arena`. A join deflates everything. */
tristar_status ts_deflate(const struct ts_factoring *factoring, struct ts_node *node,
                          struct ts_arena *arena);

#endif
