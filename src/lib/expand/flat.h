/* Flat subtrees. The rows of Z in Z Q are dense, so they meet every merge of a subtree in full:
 * twice the work of one product with the subtree's own Q, if that is formed first. */
#ifndef TS_EXPAND_FLAT_H
#define TS_EXPAND_FLAT_H

#include "base/arena.h"
#include "expand/columns.h"
#include "tree/factorization.h"

/* A Z of fewer rows gains nothing. */
enum { TS_LEAST_FLAT_ROWS = 128 };

/* Whether, for so many rows, flattening a node is better than any choice below it. */
bool ts_flat_pays(const tristar_factorization *f, int64_t index, int64_t rows);

/* Copies a table that holds the subtree's Q. */
double *ts_flat_create(const struct ts_columns *table, const struct ts_node *top,
                       struct ts_arena *arena);

/* Each row of a complex one is its real parts and then its imaginary parts. */
struct ts_flat {
    const double *entries;
    const struct ts_node *top;
    int64_t parts;
};

/* Takes a panel through the subtree. `ahead` has the panel's rows of a column-major Z, whose next
 * columns are prefetched, or is NULL. */
tristar_status ts_flat_product(struct ts_flat flat, const struct ts_matrix *ahead,
                               struct ts_columns *table);

#endif
