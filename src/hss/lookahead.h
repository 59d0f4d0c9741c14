/* The sweeps of a large merge work on far more memory than a core's cache holds, in an order that
 * no hardware prefetcher can guess. So each node lists, as errands, what the next ones will need.
 */
#ifndef TS_HSS_LOOKAHEAD_H
#define TS_HSS_LOOKAHEAD_H

#include "hss/form.h"
#include "hss/panel.h"

/* Whether the columns of a merge with this many roots outgrow the cache. */
bool ts_lookahead_pays(const struct ts_panel *panel, int64_t count);

/* Prefetches the struct itself, which the calls below read. */
__attribute__((always_inline)) static inline void ts_lookahead_record(const struct ts_basis *basis)
{
    __builtin_prefetch(basis);
    __builtin_prefetch(&basis->left_rest);
}

/* Each of these lists errands. */

/* Its points, and with_z its indices and entries too. */
void ts_lookahead_basis(struct ts_panel *panel, const struct ts_basis *basis, bool with_z);

void ts_lookahead_poles(struct ts_panel *panel, const struct ts_generators *g,
                        struct ts_range range);

/* The columns table[index[i]], or table[i] if `index` is NULL. */
void ts_lookahead_columns(struct ts_panel *panel, double *const *table, const int64_t *index,
                          int64_t count);

/* The next `count` columns that the pool will hand out. */
void ts_lookahead_pool(struct ts_panel *panel, int64_t count);

/* Drops the errands that the node's products had no time for. */
void ts_lookahead_finish(struct ts_panel *panel);

#endif
