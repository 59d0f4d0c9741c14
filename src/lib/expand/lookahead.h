/* The sweeps of a large merge work on far more memory than a core's cache holds, in an order that
 * no hardware prefetcher can guess. So each node lists what the next ones will need.
 */
#ifndef TS_LOOKAHEAD_H
#define TS_LOOKAHEAD_H

#include "expand/columns.h"
#include "hss/form.h"

/* Whether the columns of a merge with this many roots outgrow the cache. */
bool ts_lookahead_pays(const struct ts_columns *table, int64_t count);

/* Prefetches the struct itself, which the calls below read. */
__attribute__((always_inline)) static inline void ts_lookahead_record(const struct ts_basis *basis)
{
    __builtin_prefetch(basis);
    __builtin_prefetch(&basis->left_rest);
}

/* Each of these lists prefetches. */

void ts_lookahead_array(struct ts_columns *table, const double *start, int64_t count);

/* Its points, and with_z its indices and entries too. */
void ts_lookahead_basis(struct ts_columns *table, const struct ts_basis *basis, bool with_z);

void ts_lookahead_poles(struct ts_columns *table, const struct ts_generators *g,
                        struct ts_range range);

/* Fetches columns[index[i]], or columns[i] if `index` is NULL. */
void ts_lookahead_columns(struct ts_columns *table, double *const *columns, const int64_t *index,
                          int64_t count);

/* The next `count` columns that the pool will hand out. */
void ts_lookahead_pool(struct ts_columns *table, int64_t count);

/* Drops the prefetches that the node's products had no time for. */
void ts_lookahead_finish(struct ts_columns *table);

#endif
