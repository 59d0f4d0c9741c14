/* A panel's first rows: the caller's, or those of the leaves' eigenvectors. */
#ifndef TS_GATHER_H
#define TS_GATHER_H

#include "expand/columns.h"
#include "expand/expansion.h"

/* In Z Q, loads the caller's columns of a node, just before their first use. */
tristar_status ts_gather_z(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                           const struct ts_node *node, struct ts_columns *table);

/* Takes the panel through a leaf's eigenvectors. */
void ts_gather_leaf(const struct ts_expansion *x, const struct ts_panel_rows *rows,
                    const struct ts_node *leaf, struct ts_columns *table);

/* Whether the merge adds a row of the panel. Such a result has all rows, and none is filled. */
static inline bool ts_gather_has_row(const struct ts_panel_rows *rows, const struct ts_node *node)
{
    return node->record.adds_row && node->middle > rows->range.first &&
           node->middle <= rows->range.end;
}

/* If so, writes that row's entries at some roots, once the merge has formed their columns. */
void ts_gather_row(const struct ts_panel_rows *rows, const struct ts_node *node,
                   struct ts_range roots, struct ts_columns *table);

#endif
