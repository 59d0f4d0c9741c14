/* Folding takes the rows of a matrix in the order 0, n - 1, 1, n - 2, ... Rows that are k apart
 * modulo n end at most 2 k apart, so a band with corners becomes a plain one. */
#ifndef TS_FOLD_H
#define TS_FOLD_H

#include <stdint.h>

static inline int64_t ts_folded_row(int64_t n, int64_t row)
{
    return row < n - row ? 2 * row : 2 * (n - row) - 1;
}

static inline int64_t ts_unfolded_row(int64_t n, int64_t row)
{
    return row % 2 ? n - 1 - row / 2 : row / 2;
}

#endif
