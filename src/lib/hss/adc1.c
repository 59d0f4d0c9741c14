#include "hss/adc1.h"

#include "hss/proxy.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_PROXIES = 256, ROW_ARRAYS = 5, COLUMN_ARRAYS = 4 };

/* Rook pivoting does not bound the basis. Past this size it is redone with complete pivoting. */
static const double largest_entry = 8;

static void pad(double *array, int64_t count, double value)
{
    for (int64_t i = count; i % TS_ROW_GROUP; i++)
        array[i] = value;
}

/* z is itself Cauchy-like: u_i / (u_s (x_i - x_s)) for row i of the rest and s of the skeleton. */
static bool fill_basis(const struct ts_compression *block, const double *u, double *weight,
                       const struct ts_basis *basis)
{
    const int64_t count = basis->points.count;
    for (int64_t i = 0; i < count; i++)
        weight[i] = i < basis->rank ? 1 / u[block->order[i]] : u[block->order[i]];
    const struct ts_points all = {count, basis->points.base, basis->points.offset, weight};
    const struct ts_points skeleton = ts_points_slice(&all, 0, basis->rank);
    const struct ts_points rest = ts_points_slice(&all, basis->rank, count);
    if (block->of_poles)
        block->form->kernels->cauchy(&rest, &skeleton, 1, basis->z, skeleton.count);
    else
        block->form->kernels->cauchy(&skeleton, &rest, -1, basis->z, rest.count);
    int64_t large = 0;
    for (int64_t i = 0; i < skeleton.count * rest.count; i++)
        large += fabs(basis->z[i]) > largest_entry;
    return large == 0;
}

static struct ts_schur load_block(const struct ts_compression *block,
                                  const struct ts_proxies *proxies, double *rows, int64_t padded)
{
    const struct ts_points *from = &block->candidates;
    double *base = rows;
    double *offset = base + padded;
    double *u = offset + padded;
    double *active = u + padded;
    for (int64_t i = 0; i < padded; i++) {
        const bool real = i < from->count;
        base[i] = from->base[real ? i : 0];
        offset[i] = from->offset[real ? i : 0];
        u[i] = real ? from->weight[i] : 0;
        active[i] = real;
    }
    pad(proxies->base, proxies->count, proxies->base[0]);
    pad(proxies->offset, proxies->count, proxies->offset[0]);
    pad(proxies->span, proxies->count, 0);
    pad(proxies->weight, proxies->count, 0);
    return (struct ts_schur){.rows = from->count,
                             .columns = proxies->count,
                             .x_base = base,
                             .x_offset = offset,
                             .y_base = proxies->base,
                             .y_offset = proxies->offset,
                             .y_span = proxies->span,
                             .u = u,
                             .v = proxies->weight,
                             .active = active};
}

tristar_status ts_compress_srrsc(const struct ts_compression *block, double spread,
                                 struct ts_basis *basis)
{
    const int64_t padded = ts_round_up(block->candidates.count, TS_ROW_GROUP);
    int64_t room = USUAL_PROXIES;
    bool complete_pivoting = false;
    tristar_status status = TRISTAR_OK;
    for (bool done = false; !done;) {
        double *work = ts_alloc(COLUMN_ARRAYS * room + ROW_ARRAYS * padded, sizeof *work);
        if (!work)
            return TRISTAR_ERROR_MEMORY;
        struct ts_proxies proxies = {room, 0, work, work + room, work + 2 * room, work + 3 * room};
        ts_proxy_collect(block, spread, &proxies);
        if (proxies.count > room) {
            room = ts_round_up(proxies.count, TS_ROW_GROUP);
        } else {
            const struct ts_schur schur =
                load_block(block, &proxies, work + COLUMN_ARRAYS * room, padded);
            block->form->kernels->srrsc(&schur, block->tolerance, complete_pivoting);
            status = ts_basis_create(block, schur.active, basis);
            done = status != TRISTAR_OK ||
                   fill_basis(block, schur.u, schur.active + padded, basis) || complete_pivoting;
            complete_pivoting = true;
        }
        free(work);
    }
    return status;
}
