#include "select/subspace.h"

#include "base/error.h"
#include "base/fold.h"
#include "base/random.h"
#include "plan/workspaces.h"

#include <float.h>

enum { SLAB = 128 }; /* rows that stay in cache while all their panels meet */

static const struct ts_shifted *shifted_of(const struct ts_subspace *s)
{
    return s->slicing->shifted;
}

static int64_t lanes_of(const struct ts_subspace *s)
{
    return shifted_of(s)->kernels->lanes;
}

static struct ts_range rows_of(const struct ts_subspace *s, struct ts_range parts)
{
    const int64_t padded = shifted_of(s)->padded;
    const int64_t slabs = ts_ceil_div(padded, SLAB);
    return (struct ts_range){slabs * parts.first / s->parts * SLAB,
                             ts_min(slabs * parts.end / s->parts * SLAB, padded)};
}

static void set_panels(struct ts_subspace *s, int64_t vectors)
{
    const int64_t ld = ts_round_up(vectors, lanes_of(s));
    s->panels = ld / lanes_of(s);
    s->part_size = TS_FORMS * ld + 2 * shifted_of(s)->parts * ld * ld;
}

/* By partial fractions, a difference of solves at evenly spaced shifts with one right-hand side is
 * a multiple of those solves one after another. So idle lanes can save a few vectors their second
 * round. This plans the first one, and leaves the differences in `mix`. */
static void plan_first_round(struct ts_subspace *s)
{
    static const double differences[][4] = {[1] = {1}, [2] = {1, -1}, [4] = {1, -3, 3, -1}};
    const int64_t lanes = lanes_of(s);
    const int64_t ld = s->panels * lanes;
    memset(s->mix, 0, (size_t)(shifted_of(s)->parts * ld * ld) * sizeof *s->mix);
    for (int64_t lane = 0; lane < ld; lane++) {
        const int64_t j = ts_min(lane / s->copies, s->count - 1);
        const double place = (double)(lane % s->copies) - (double)(s->copies - 1) / 2;
        const double spacing = s->brackets[j].room / (s->copies == 2 ? 16 : 1);
        s->iterates[lane] = (struct ts_iterate){s->brackets[j].shift + place * spacing, 1,
                                                lane >= s->count * s->copies};
        s->vectors[lane] =
            (struct ts_ritz_vector){.value = s->brackets[ts_min(lane, s->count - 1)].shift};
        s->mix[(j - j % lanes) * ld + lane * lanes + j % lanes] =
            s->iterates[lane].converged ? 0 : differences[s->copies][lane % s->copies];
    }
}

tristar_status ts_subspace_create(struct ts_subspace *s, const struct ts_slicing *slicing)
{
    const struct ts_shifted *shifted = slicing->shifted;
    const int64_t lanes = shifted->kernels->lanes;
    const int64_t width = shifted->pencil.a.width;
    s->slicing = slicing;
    s->count = slicing->wanted.end - slicing->wanted.first;
    s->brackets = ts_alloc(s->count, sizeof *s->brackets);
    if (!s->brackets)
        return TRISTAR_ERROR_MEMORY;
    ts_slicing_brackets(slicing, s->brackets);
    s->copies = ts_first_copies(s->count);
    for (int64_t j = 0; j < s->count; j++)
        s->copies = s->brackets[j].room > 0 ? s->copies : 1;
    set_panels(s, s->copies * s->count);
    const int64_t ld = s->panels * lanes;
    const int64_t planes = shifted->parts * ld * ld;
    s->parts = ts_gram_parts(shifted->order, 2 * ld);
    s->panel_size = ts_column_stride((shifted->padded + 2 * width) * lanes);
    const int64_t doubles = 2 * s->panels * s->panel_size + s->parts * s->part_size + planes + ld;
    const size_t each = sizeof *s->iterates + sizeof *s->vectors;
    if (!ts_block_acquire(&s->storage,
                          doubles * (int64_t)sizeof(double) + ld * (int64_t)each +
                              ts_ritz_bytes(s->count, shifted->parts),
                          1, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = s->storage.start;
    s->x = (double *)ts_carve(&cursor, s->panels * s->panel_size, sizeof *s->x) + width * lanes;
    s->r = (double *)ts_carve(&cursor, s->panels * s->panel_size, sizeof *s->r) + width * lanes;
    s->sums = ts_carve(&cursor, s->parts * s->part_size, sizeof *s->sums);
    s->mix = ts_carve(&cursor, planes, sizeof *s->mix);
    s->grown = ts_carve(&cursor, ld, sizeof *s->grown);
    s->scratch = ts_carve(&cursor, ts_ritz_bytes(s->count, shifted->parts), 1);
    s->iterates = ts_carve(&cursor, ld, sizeof *s->iterates);
    s->vectors = ts_carve(&cursor, ld, sizeof *s->vectors);
    plan_first_round(s);
    return TRISTAR_OK;
}

void ts_subspace_free(struct ts_subspace *s)
{
    free(s->brackets);
    ts_block_release(&s->storage);
    *s = (struct ts_subspace){0};
}

/* x = 0 with a random r makes the first correction a step of plain inverse iteration. */
static void start_panel(const struct ts_subspace *s, int64_t panel, const struct ts_correction *c)
{
    const int64_t lanes = lanes_of(s);
    const int64_t before = shifted_of(s)->pencil.a.width * lanes;
    const int64_t used = ts_min(lanes, s->count * s->copies - panel * lanes);
    uint64_t streams[TS_MOST_LANES];
    for (int64_t lane = 0; lane < used; lane++)
        streams[lane] = ts_random_bits(
            (uint64_t)(s->slicing->wanted.first + (panel * lanes + lane) / s->copies));
    memset(c->x - before, 0, (size_t)s->panel_size * sizeof(double));
    memset(c->r - before, 0, (size_t)s->panel_size * sizeof(double));
    for (int64_t i = 0; i < shifted_of(s)->order; i++)
        for (int64_t lane = 0; lane < used; lane++)
            c->r[i * lanes + lane] = ts_random_uniform(streams[lane] + (uint64_t)i);
}

/* x - (A - shift B)^-1 (A - value B) x is the step of inverse iteration too. But the errors of the
 * factorization only slow it down, and are not left in the residual. */
tristar_status ts_subspace_solve(void *subspace, struct ts_range panels)
{
    const struct ts_subspace *s = subspace;
    const int64_t lanes = lanes_of(s);
    for (int64_t p = panels.first; p < panels.end; p++) {
        const struct ts_iterate *iterates = s->iterates + p * lanes;
        double shift[TS_MOST_LANES];
        const struct ts_correction c = {shift, s->x + p * s->panel_size, s->r + p * s->panel_size,
                                        s->grown + p * lanes};
        bool converged = true;
        for (int64_t lane = 0; lane < lanes; lane++) {
            shift[lane] = iterates[lane].shift;
            converged = converged && iterates[lane].converged;
        }
        if (converged)
            continue;
        if (s->round == 0)
            start_panel(s, p, &c);
        for (int64_t lane = 0; s->round > 0 && lane < ts_min(lanes, s->count - p * lanes); lane++)
            for (int64_t i = 0; iterates[lane].converged && i < shifted_of(s)->order; i++)
                c.r[i * lanes + lane] = 0;
        TS_TRY(ts_shifted_correct(shifted_of(s), &c));
    }
    return TRISTAR_OK;
}

/* The growth is now that of the terms, which may have cancelled. */
void ts_subspace_drop_copies(struct ts_subspace *s)
{
    for (int64_t j = 0; j < s->panels * lanes_of(s); j++) {
        double grown = 0;
        for (int64_t copy = 0; j < s->count && copy < s->copies; copy++)
            grown += s->grown[j * s->copies + copy];
        s->grown[j] = grown * (double)(s->copies * s->copies);
        s->iterates[j] = (struct ts_iterate){s->vectors[j].value, 1, j >= s->count};
    }
    set_panels(s, s->count);
}

static double *sums_of(const struct ts_subspace *s, int64_t part)
{
    return s->sums + part * s->part_size;
}

/* Of one panel, on one slab of a part. */
static void form_residual(const struct ts_subspace *s, int64_t part, int64_t panel,
                          struct ts_residual job)
{
    const int64_t lanes = lanes_of(s);
    double value[TS_MOST_LANES];
    for (int64_t lane = 0; lane < lanes; lane++)
        value[lane] = s->vectors[panel * lanes + lane].value;
    job.pencil = &shifted_of(s)->pencil;
    job.x = s->x + panel * s->panel_size;
    job.value = value;
    job.forms = sums_of(s, part) + panel * TS_FORMS * lanes;
    shifted_of(s)->kernels->residual(&job);
}

/* Adds X^H y to a panel of columns of a Gram matrix, from its diagonal down. */
static void add_products(const struct ts_subspace *s, struct ts_range rows, int64_t panel,
                         const double *y, double *gram)
{
    const int64_t lanes = lanes_of(s);
    const int64_t parts = shifted_of(s)->parts;
    const int64_t ld = s->panels * lanes;
    for (int64_t p = panel; p < s->panels; p++)
        for (int64_t of_x = 0; of_x < parts; of_x++)
            for (int64_t of_y = 0; of_y < parts; of_y++)
                shifted_of(s)->kernels->tile(&(struct ts_tile){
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
    const int64_t forms = TS_FORMS * s->panels * lanes_of(s);
    double *gram = sums_of(s, part) + forms;
    memset(sums_of(s, part), 0, (size_t)(projects ? s->part_size : forms) * sizeof(double));
    for (int64_t i = all.first; i < all.end; i += SLAB)
        for (int64_t p = 0; p < s->panels; p++) {
            const struct ts_range rows = {i, ts_min(i + SLAB, all.end)};
            double *to = projects ? r : s->r + p * s->panel_size + i * lanes_of(s);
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

static void add_up(const struct ts_subspace *s, int64_t count)
{
    for (int64_t part = 1; part < s->parts; part++)
        for (int64_t i = 0; i < count; i++)
            s->sums[i] += sums_of(s, part)[i];
}

static double form_of(const struct ts_subspace *s, int64_t j, enum ts_form form)
{
    const int64_t lanes = lanes_of(s);
    return s->sums[(j / lanes * TS_FORMS + form) * lanes + j % lanes];
}

/* What the factorization's errors may have moved a value by. */
static double noise_of(const struct ts_subspace *s, int64_t j)
{
    return DBL_EPSILON * s->iterates[j].growth * s->vectors[j].weight;
}

bool ts_subspace_diagonalise(struct ts_subspace *s)
{
    static const double slow = 0x1p12; /* distances of the shift: more rotates more pairs */
    const int64_t ld = s->panels * lanes_of(s);
    add_up(s, s->part_size);
    for (int64_t j = 0; j < s->count; j++) {
        struct ts_ritz_vector *v = &s->vectors[j];
        const double square = form_of(s, j, TS_X_B_X);
        const double quotient = v->value + form_of(s, j, TS_X_R) / square;
        v->weight = form_of(s, j, TS_X_S_X) / square;
        if (!s->iterates[j].converged)
            s->iterates[j].growth = s->grown[j] / form_of(s, j, TS_X_S_X);
        v->reach = slow * (fabs(quotient - s->iterates[j].shift) + noise_of(s, j));
        if (s->round > 1) /* the others' small errors may add up in this one */
            v->reach += 8 * v->weight;
        if (!isfinite(v->reach))
            return false;
    }
    const struct ts_ritz ritz = {
        s->count, ld, lanes_of(s), s->vectors, s->sums + TS_FORMS * ld, s->mix, s->scratch};
    s->departure = (shifted_of(s)->parts > 1 ? ts_rayleigh_ritz_complex : ts_rayleigh_ritz)(&ritz);
    return isfinite(s->departure);
}

/* One panel of X C on some rows, added to `out`. */
static void mix_panel(const struct ts_subspace *s, struct ts_range rows, int64_t panel, double *out)
{
    const int64_t lanes = lanes_of(s);
    const int64_t parts = shifted_of(s)->parts;
    const int64_t ld = s->panels * lanes;
    for (int64_t i = rows.first; i < rows.end; i += parts * lanes)
        for (int64_t of_x = 0; of_x < parts; of_x++)
            for (int64_t of_out = 0; of_out < parts; of_out++)
                shifted_of(s)->kernels->tile(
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
    const int64_t lanes = lanes_of(s);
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

/* A shift keeps a distance from its value that is beyond the errors of both. */
static double next_shift(const struct ts_subspace *s, int64_t j)
{
    static const double approach = 32;
    static const double margin = 8;
    const struct ts_bracket *bracket = &s->brackets[j];
    const double centre = ts_between(s->vectors[j].value, bracket->low, bracket->high);
    return centre +
           ts_outwards(s->slicing) *
               ts_larger(fabs(s->iterates[j].shift - centre) / approach, margin * noise_of(s, j));
}

/* A quotient that is far below its own rounding error is what is left of an exact 0. */
static double final_value(const struct ts_subspace *s, int64_t j)
{
    const struct ts_ritz_vector *v = &s->vectors[j];
    const double quotient = v->value + form_of(s, j, TS_X_R) / form_of(s, j, TS_X_B_X);
    return fabs(quotient) > 0x1p-10 * DBL_EPSILON * v->weight ? quotient : 0;
}

/* A residual is measured as |S^-1/2 r| / |S^1/2 x|, which small rows cannot hide from. Over the
 * norm it is at most twice that. From a greater departure, one orthogonalisation would leave more
 * than rounding error. */
bool ts_subspace_judge(struct ts_subspace *s)
{
    static const double largest_departure = 0.5;
    static const double tolerance = 36 * DBL_EPSILON;
    bool done = s->departure <= largest_departure;
    add_up(s, TS_FORMS * s->panels * lanes_of(s));
    for (int64_t j = 0; j < s->count; j++) {
        s->vectors[j].weight = form_of(s, j, TS_X_S_X) / form_of(s, j, TS_X_B_X);
        s->iterates[j].converged =
            form_of(s, j, TS_R_OVER_S_R) <= tolerance * tolerance * form_of(s, j, TS_X_S_X);
        done = done && s->iterates[j].converged;
        if (!s->iterates[j].converged)
            s->iterates[j].shift = next_shift(s, j);
    }
    for (int64_t j = 0; done && j < s->count; j++)
        s->vectors[j].value =
            ts_larger(final_value(s, j), j > 0 ? s->vectors[j - 1].value : -INFINITY);
    s->round++;
    return done;
}

void ts_subspace_store(const struct ts_subspace *s, struct ts_range parts,
                       const struct ts_matrix *q, bool folded)
{
    const struct ts_shifted *shifted = shifted_of(s);
    const struct ts_range selection = s->slicing->selection;
    const struct ts_range all = rows_of(s, parts);
    const int64_t lanes = lanes_of(s);
    const int64_t step = q->row_major ? q->ld : shifted->parts;
    const int halved = shifted->parts > 1;
    for (int64_t first = all.first; first < all.end; first += SLAB)
        for (int64_t j = selection.first; j < selection.end; j++) {
            const int64_t own = j - s->slicing->wanted.first;
            const double *from = s->x + own / lanes * s->panel_size + own % lanes;
            double *to = ts_matrix_at(q, 0, j - selection.first);
            for (int64_t i = first; i < ts_min(first + SLAB, shifted->order); i++) {
                const int64_t row =
                    folded ? ts_unfolded_row(shifted->a.n, i >> halved) : i >> halved;
                to[row * step + (i & halved)] = from[i * lanes];
            }
        }
}
