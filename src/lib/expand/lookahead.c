#include "expand/lookahead.h"

enum { CACHED_BYTES = 1 << 18 };

bool ts_lookahead_pays(const struct ts_columns *table, int64_t count)
{
    return count * table->height * (int64_t)sizeof(double) > CACHED_BYTES;
}

static void fetch(struct ts_prefetches *prefetches, const double *start)
{
    if (prefetches->fetch_count < TS_MAX_FETCHES)
        prefetches->fetches[prefetches->fetch_count++] = start;
}

void ts_lookahead_array(struct ts_columns *table, const double *start, int64_t count)
{
    for (int64_t i = 0; i < count; i += table->height)
        fetch(&table->prefetches, start + i);
}

/* A basis is one block, from its indices to the end of z. */
void ts_lookahead_basis(struct ts_columns *table, const struct ts_basis *basis, bool with_z)
{
    const double *start = with_z ? (const double *)basis->index : basis->points.base;
    const int64_t size =
        (basis->z - start) + (with_z ? basis->rank * (basis->points.count - basis->rank) : 0);
    ts_lookahead_array(table, start, size);
}

void ts_lookahead_poles(struct ts_columns *table, const struct ts_generators *g,
                        struct ts_range range)
{
    for (int64_t i = range.first; i < range.end; i += table->height) {
        fetch(&table->prefetches, g->poles.base + i);
        fetch(&table->prefetches, g->poles.weight + i);
        fetch(&table->prefetches, (const double *)g->column + i);
    }
}

void ts_lookahead_columns(struct ts_columns *table, double *const *columns, const int64_t *index,
                          int64_t count)
{
    struct ts_prefetches *prefetches = &table->prefetches;
    int64_t listed = prefetches->fetch_count;
    for (int64_t i = 0; i < count && listed < TS_MAX_FETCHES; i++) {
        prefetches->fetches[listed] = columns[index ? index[i] : i];
        listed += prefetches->fetches[listed] != NULL;
    }
    prefetches->fetch_count = listed;
}

void ts_lookahead_pool(struct ts_columns *table, int64_t count)
{
    table->cold_spares = ts_min(table->cold_spares, table->spare_count);
    if (table->whole && table->spare_count < count)
        ts_columns_balance(table, ts_min(count + TS_SLICE_SPARES / 8, TS_SLICE_SPARES));
    const int64_t lowest = ts_max(table->spare_count - count, 0);
    while (table->cold_spares > lowest)
        fetch(&table->prefetches, table->spare[--table->cold_spares]);
    const int64_t fresh =
        ts_min(count - table->spare_count, (table->end - table->next) / table->stride);
    for (int64_t i = ts_max(table->announced - table->issued, 0); i < fresh; i++)
        fetch(&table->prefetches, table->next + i * table->stride);
    table->announced = ts_max(table->announced, table->issued + fresh);
}

void ts_lookahead_finish(struct ts_columns *table)
{
    table->prefetches.fetched = table->prefetches.fetch_count = 0;
}
