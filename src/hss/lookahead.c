#include "hss/lookahead.h"

enum { CACHED_BYTES = 1 << 18 };

bool ts_lookahead_pays(const struct ts_panel *panel, int64_t count)
{
    return count * panel->height * (int64_t)sizeof(double) > CACHED_BYTES;
}

static void fetch(struct ts_errands *errands, const double *start)
{
    if (errands->fetch_count < TS_MAX_FETCHES)
        errands->fetches[errands->fetch_count++] = start;
}

/* A basis is one block, from its indices to the end of z. */
void ts_lookahead_basis(struct ts_panel *panel, const struct ts_basis *basis, bool with_z)
{
    const double *start = with_z ? (const double *)basis->index : basis->points.base;
    const int64_t size =
        (basis->z - start) + (with_z ? basis->rank * (basis->points.count - basis->rank) : 0);
    for (int64_t i = 0; i < size; i += panel->height)
        fetch(&panel->errands, start + i);
}

void ts_lookahead_poles(struct ts_panel *panel, const struct ts_generators *g,
                        struct ts_range range)
{
    for (int64_t i = range.first; i < range.end; i += panel->height) {
        fetch(&panel->errands, g->poles.base + i);
        fetch(&panel->errands, g->poles.weight + i);
        fetch(&panel->errands, (const double *)g->column + i);
    }
}

void ts_lookahead_columns(struct ts_panel *panel, double *const *table, const int64_t *index,
                          int64_t count)
{
    struct ts_errands *errands = &panel->errands;
    int64_t listed = errands->fetch_count;
    for (int64_t i = 0; i < count && listed < TS_MAX_FETCHES; i++) {
        errands->fetches[listed] = table[index ? index[i] : i];
        listed += errands->fetches[listed] != NULL;
    }
    errands->fetch_count = listed;
}

void ts_lookahead_pool(struct ts_panel *panel, int64_t count)
{
    const int64_t lowest = ts_max(panel->spare_count - count, 0);
    panel->cold_spares = ts_min(panel->cold_spares, panel->spare_count);
    while (panel->cold_spares > lowest)
        fetch(&panel->errands, panel->spare[--panel->cold_spares]);
    const int64_t fresh =
        ts_min(count - panel->spare_count, (panel->end - panel->next) / panel->stride);
    for (int64_t i = ts_max(panel->announced - panel->issued, 0); i < fresh; i++)
        fetch(&panel->errands, panel->next + i * panel->stride);
    panel->announced = ts_max(panel->announced, panel->issued + fresh);
}

void ts_lookahead_finish(struct ts_panel *panel)
{
    panel->errands.fetched = panel->errands.fetch_count = 0;
}
