#include "select/subspace.h"

#include "base/fold.h"
#include "plan/workspaces.h"

enum { SLAB = 128 }; /* rows that stay in cache while all their panels meet */

static struct ts_range rows_of(const struct ts_subspace *s, struct ts_range parts)
{
    const int64_t padded = s->shifted->padded;
    const int64_t slabs = ts_ceil_div(padded, SLAB);
    return (struct ts_range){slabs * parts.first / s->parts * SLAB,
                             ts_min(slabs * parts.end / s->parts * SLAB, padded)};
}

void ts_subspace_keep(struct ts_subspace *s, int64_t vectors)
{
    const int64_t ld = ts_round_up(vectors, s->shifted->kernels->lanes);
    s->panels = ld / s->shifted->kernels->lanes;
    s->part_size = TS_FORMS * ld + 2 * s->shifted->parts * ld * ld;
}

tristar_status ts_subspace_create(struct ts_subspace *s, int64_t vectors)
{
    const struct ts_shifted *shifted = s->shifted;
    const int64_t lanes = s->shifted->kernels->lanes;
    const int64_t width = shifted->pencil.a.width;
    ts_subspace_keep(s, vectors);
    const int64_t ld = s->panels * lanes;
    const int64_t planes = shifted->parts * ld * ld;
    s->parts = ts_gram_parts(shifted->order, 2 * ld);
    s->panel_size = ts_column_stride((shifted->padded + 2 * width) * lanes);
    const int64_t doubles = 2 * s->panels * s->panel_size + s->parts * s->part_size + planes + ld;
    if (!ts_block_acquire(&s->storage, doubles, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = s->storage.start;
    s->x = (double *)ts_carve(&cursor, s->panels * s->panel_size, sizeof *s->x) + width * lanes;
    s->r = (double *)ts_carve(&cursor, s->panels * s->panel_size, sizeof *s->r) + width * lanes;
    s->sums = ts_carve(&cursor, s->parts * s->part_size, sizeof *s->sums);
    s->mix = ts_carve(&cursor, planes, sizeof *s->mix);
    s->values = ts_carve(&cursor, ld, sizeof *s->values);
    return TRISTAR_OK;
}

static double *sums_of(const struct ts_subspace *s, int64_t part)
{
    return s->sums + part * s->part_size;
}

/* Of one panel, on one slab of a part. */
static void form_residual(const struct ts_subspace *s, int64_t part, int64_t panel,
                          struct ts_residual job)
{
    const int64_t lanes = s->shifted->kernels->lanes;
    job.pencil = &s->shifted->pencil;
    job.x = s->x + panel * s->panel_size;
    job.value = s->values + panel * lanes;
    job.forms = sums_of(s, part) + panel * TS_FORMS * lanes;
    s->shifted->kernels->residual(&job);
}

/* Adds X^H y to a panel of columns of a Gram matrix, from its diagonal down. */
static void add_products(const struct ts_subspace *s, struct ts_range rows, int64_t panel,
                         const double *y, double *gram)
{
    const int64_t lanes = s->shifted->kernels->lanes;
    const int64_t parts = s->shifted->parts;
    const int64_t ld = s->panels * lanes;
    for (int64_t p = panel; p < s->panels; p++)
        for (int64_t of_x = 0; of_x < parts; of_x++)
            for (int64_t of_y = 0; of_y < parts; of_y++)
                s->shifted->kernels->tile(&(struct ts_tile){
                    .groups = 1,
                    .terms = (rows.end - rows.first) / parts,
                    .x = s->x + p * s->panel_size + (rows.first + of_x) * lanes,
                    .y = y + of_y * lanes,
                    .x_term = parts * lanes,
                    .x_out = 1,
                    .y_term = parts * lanes,
                    .out_step = ld,
                    .sign = of_x > of_y ? -1 : 1,
                    .out = gram + ((of_x ^ of_y) * ld + p * lanes) * ld + panel * lanes});
}

/* The forms, and either the Gram matrices or the residuals themselves. */
static void pass(const struct ts_subspace *s, int64_t part, bool projects)
{
    _Alignas(TS_CACHE_LINE) double bx[SLAB * TS_MOST_LANES];
    _Alignas(TS_CACHE_LINE) double r[SLAB * TS_MOST_LANES];
    const struct ts_range all = rows_of(s, (struct ts_range){part, part + 1});
    const int64_t forms = TS_FORMS * s->panels * s->shifted->kernels->lanes;
    double *gram = sums_of(s, part) + forms;
    memset(sums_of(s, part), 0, (size_t)(projects ? s->part_size : forms) * sizeof(double));
    for (int64_t i = all.first; i < all.end; i += SLAB)
        for (int64_t p = 0; p < s->panels; p++) {
            const struct ts_range rows = {i, ts_min(i + SLAB, all.end)};
            double *to = projects ? r : s->r + p * s->panel_size + i * s->shifted->kernels->lanes;
            form_residual(s, part, p, (struct ts_residual){.rows = rows, .bx = bx, .r = to});
            if (projects) {
                add_products(s, rows, p, bx, gram);
                add_products(s, rows, p, r, gram + (s->part_size - forms) / 2);
            }
        }
}

tristar_status ts_subspace_project(void *subspace, struct ts_range parts)
{
    for (int64_t part = parts.first; part < parts.end; part++)
        pass(subspace, part, true);
    return TRISTAR_OK;
}

tristar_status ts_subspace_measure(void *subspace, struct ts_range parts)
{
    for (int64_t part = parts.first; part < parts.end; part++)
        pass(subspace, part, false);
    return TRISTAR_OK;
}

void ts_subspace_add_up(const struct ts_subspace *s, bool projected)
{
    const int64_t count =
        projected ? s->part_size : TS_FORMS * s->panels * s->shifted->kernels->lanes;
    for (int64_t part = 1; part < s->parts; part++)
        for (int64_t i = 0; i < count; i++)
            s->sums[i] += sums_of(s, part)[i];
}

double ts_subspace_form(const struct ts_subspace *s, int64_t j, enum ts_form form)
{
    const int64_t lanes = s->shifted->kernels->lanes;
    return s->sums[(j / lanes * TS_FORMS + form) * lanes + j % lanes];
}

/* One panel of X C on some rows, added to `out`. */
static void mix_panel(const struct ts_subspace *s, struct ts_range rows, int64_t panel, double *out)
{
    const int64_t lanes = s->shifted->kernels->lanes;
    const int64_t parts = s->shifted->parts;
    const int64_t ld = s->panels * lanes;
    for (int64_t i = rows.first; i < rows.end; i += parts * lanes)
        for (int64_t of_x = 0; of_x < parts; of_x++)
            for (int64_t of_out = 0; of_out < parts; of_out++)
                s->shifted->kernels->tile(
                    &(struct ts_tile){.groups = s->panels,
                                      .terms = lanes,
                                      .x = s->x + (i + of_x) * lanes,
                                      .y = s->mix + ((of_x ^ of_out) * ld + panel * lanes) * ld,
                                      .x_group = s->panel_size,
                                      .x_term = 1,
                                      .x_out = parts * lanes,
                                      .y_term = lanes,
                                      .out_step = parts * lanes,
                                      .sign = of_x > of_out ? -1 : 1,
                                      .out = out + (i - rows.first + of_out) * lanes});
}

/* The residuals are no longer needed, so the result goes through their first slab in the part. */
tristar_status ts_subspace_mix(void *subspace, struct ts_range parts)
{
    const struct ts_subspace *s = subspace;
    const int64_t lanes = s->shifted->kernels->lanes;
    const struct ts_range all = rows_of(s, parts);
    double *out = s->r + all.first * lanes;
    for (int64_t i = all.first; i < all.end; i += SLAB) {
        const struct ts_range rows = {i, ts_min(i + SLAB, all.end)};
        const size_t bytes = (size_t)((rows.end - i) * lanes) * sizeof *out;
        for (int64_t p = 0; p < s->panels; p++)
            mix_panel(s, rows, p, memset(out + p * s->panel_size, 0, bytes));
        for (int64_t p = 0; p < s->panels; p++)
            memcpy(s->x + p * s->panel_size + i * lanes, out + p * s->panel_size, bytes);
    }
    return TRISTAR_OK;
}

void ts_subspace_store(const struct ts_subspace *s, struct ts_range parts, struct ts_range vectors,
                       const struct ts_matrix *q, bool folded)
{
    const struct ts_shifted *shifted = s->shifted;
    const struct ts_range all = rows_of(s, parts);
    const int64_t lanes = s->shifted->kernels->lanes;
    const int64_t step = q->row_major ? q->ld : shifted->parts;
    const int halved = shifted->parts > 1;
    for (int64_t first = all.first; first < all.end; first += SLAB)
        for (int64_t j = vectors.first; j < vectors.end; j++) {
            const double *from = s->x + j / lanes * s->panel_size + j % lanes;
            double *to = ts_matrix_at(q, 0, j - vectors.first);
            for (int64_t i = first; i < ts_min(first + SLAB, shifted->order); i++) {
                const int64_t row =
                    folded ? ts_unfolded_row(shifted->a.n, i >> halved) : i >> halved;
                to[row * step + (i & halved)] = from[i * lanes];
            }
        }
}
