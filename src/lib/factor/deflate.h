/* Deflation: columns with a negligible z, and one of each pair of nearly equal poles, are already
 * eigenvectors of the merged problem.
 *
 * Each pole is measured against its own scale, which keeps the small eigenvalues of a graded
 * matrix. All that is dropped is bounded in its sum, not only piece by piece. */
#ifndef TS_DEFLATE_H
#define TS_DEFLATE_H

#include "factor/factoring.h"

/* Stages the node's columns, and fills in its record's rotations, poles and columns. A record that
 * is kept goes to `arena`. A join deflates everything. */
tristar_status ts_deflate(const struct ts_factoring *factoring, struct ts_node *node,
                          struct ts_arena *arena);

#endif
