#include "select/shifted.h"

#include "factor/scale.h"
#include "plan/workspaces.h"

enum { ENTRIES_PER_LOAD = 1 << 16, MOST_LOADS = 256 };

/* With a smaller row, the square of a solve could overflow. */
static const double least_scale = 0x1p-400;

struct ts_survey {
    double least_scale, largest, bounds[2];
};

static int64_t real_width(const struct ts_shifted *s, const struct ts_band *band)
{
    return s->parts * (band->width + 1) - 1;
}

/* Takes its room from `cursor`, and zeroes the columns around it. */
static struct ts_band lay_out(const struct ts_shifted *s, int64_t width, char **cursor)
{
    const int64_t along = width + 1;
    const int64_t after = s->padded - s->order;
    double *start = ts_carve(cursor, (width + s->order + after) * along, sizeof *start);
    memset(start, 0, (size_t)(width * along) * sizeof *start);
    memset(start + (width + s->order) * along, 0, (size_t)(after * along) * sizeof *start);
    return (struct ts_band){s->order, width, start + width * along, along, 1, 0};
}

tristar_status ts_shifted_create(struct ts_shifted *s)
{
    static const double one = 1;
    s->parts = ts_parts(s->a.imaginary || s->b.imaginary);
    s->order = s->parts * s->a.n;
    s->padded = ts_round_up(s->order + TS_LDL_BLOCK, 2 * (int64_t)TS_MOST_LANES);
    const int64_t mass_width = s->b.width > 0 ? real_width(s, &s->b) : 0;
    const int64_t width = ts_max(real_width(s, &s->a), mass_width);
    s->loads = ts_clamp(s->order * (width + 1) / ENTRIES_PER_LOAD, 1, MOST_LOADS);
    const int64_t columns = width + s->padded + 2 * s->loads;
    if (!ts_block_acquire(&s->storage, columns,
                          (size_t)(width + 2 + (mass_width + 1) * (mass_width > 0)) * sizeof one,
                          0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = s->storage.start;
    s->surveys = ts_carve(&cursor, s->loads, sizeof *s->surveys);
    double *scale = ts_carve(&cursor, s->padded, sizeof *scale);
    for (int64_t i = s->order; i < s->padded; i++)
        scale[i] = 1;
    s->pencil.scale = scale;
    s->pencil.a = lay_out(s, width, &cursor);
    s->pencil.b = mass_width > 0 ? lay_out(s, mass_width, &cursor)
                                 : (struct ts_band){s->order, .diagonal = &one};
    return TRISTAR_OK;
}

/* The entry x + iy becomes the block (x, -y; y, x). */
static void copy_column(const struct ts_shifted *s, const struct ts_band *from, int64_t j,
                        const struct ts_band *to)
{
    double *first = (double *)to->diagonal + s->parts * j * to->along;
    double *second = first + to->along;
    const int64_t length = ts_min(from->width + 1, from->n - j);
    memset(first, 0, (size_t)(s->parts * to->along) * sizeof *first);
    for (int64_t k = 0; k < length; k++)
        first[s->parts * k] = ts_band_entry(from, j, k);
    for (int64_t k = 0; s->parts > 1 && k < length; k++) {
        second[2 * k] = first[2 * k];
        first[2 * k + 1] = ts_band_imaginary(from, j, k);
        if (k > 0)
            second[2 * k - 1] = -first[2 * k + 1];
    }
}

static void add_survey(struct ts_survey *to, const struct ts_survey *more)
{
    to->least_scale = ts_smaller(to->least_scale, more->least_scale);
    to->largest = ts_larger(to->largest, more->largest);
    to->bounds[0] = ts_smaller(to->bounds[0], more->bounds[0]);
    to->bounds[1] = ts_larger(to->bounds[1], more->bounds[1]);
}

/* Where no neighbour is much larger, the row's largest entry will do, and is quicker to find. */
static double row_scale(const struct ts_band *a, int64_t i, double largest)
{
    if (largest == fabs(ts_band_entry(a, i, 0)))
        return largest;
    for (int64_t j = ts_max(i - a->width, 0); j <= ts_min(i + a->width, a->n - 1); j++)
        if (fabs(ts_band_entry(a, j, 0)) / 4 > largest)
            return ts_band_row_scale(a, i);
    return largest;
}

static void survey_row(const struct ts_shifted *s, int64_t i, struct ts_survey *survey)
{
    const struct ts_band *a = &s->a;
    const double centre = ts_band_entry(a, i, 0);
    double largest = fabs(centre);
    double radius = 0;
    for (int64_t k = 1; k <= a->width; k++) {
        const double up = i >= k ? ts_band_magnitude(a, i - k, k) : 0;
        const double down = i + k < a->n ? ts_band_magnitude(a, i, k) : 0;
        radius += up + down;
        largest = ts_larger(largest, ts_larger(up, down));
    }
    const double scale = row_scale(a, i, largest);
    const double mass = s->b.width > 0 ? ts_band_entry(&s->b, i, 0) : 1;
    for (int64_t part = 0; part < s->parts; part++)
        ((double *)s->pencil.scale)[s->parts * i + part] = scale;
    add_survey(survey, &(struct ts_survey){largest > 0 ? scale : INFINITY,
                                           largest,
                                           {(centre - radius) / mass, (centre + radius) / mass}});
}

static struct ts_range rows_of(const struct ts_shifted *s, struct ts_range loads)
{
    return (struct ts_range){s->a.n * loads.first / s->loads, s->a.n * loads.end / s->loads};
}

tristar_status ts_shifted_survey(void *shifted, struct ts_range loads)
{
    const struct ts_shifted *s = shifted;
    for (int64_t load = loads.first; load < loads.end; load++) {
        const struct ts_range rows = rows_of(s, (struct ts_range){load, load + 1});
        struct ts_survey survey = {INFINITY, 0, {INFINITY, -INFINITY}};
        for (int64_t i = rows.first; i < rows.end; i++)
            survey_row(s, i, &survey);
        s->surveys[load] = survey;
    }
    return TRISTAR_OK;
}

void ts_shifted_scale(struct ts_shifted *s)
{
    struct ts_survey all = s->surveys[0];
    for (int64_t load = 1; load < s->loads; load++)
        add_survey(&all, &s->surveys[load]);
    s->exponent = all.largest > 0 ? ilogb(all.largest) : 0;
    s->least_scale = ts_smaller(ldexp(all.least_scale, -s->exponent), 1);
    if (s->least_scale < least_scale || all.largest == 0)
        s->least_scale = 0;
    const double limit = 16 * (double)(s->a.width + 1); /* in place of a sum that overflowed */
    for (int k = 0; k < 2; k++)
        s->bounds[k] = ts_between(ldexp(all.bounds[k], -s->exponent), -limit, limit);
}

/* A row of zeros takes the least scale of the others. */
tristar_status ts_shifted_load(void *shifted, struct ts_range loads)
{
    const struct ts_shifted *s = shifted;
    const struct ts_band *a = &s->pencil.a;
    const struct ts_range rows = rows_of(s, loads);
    for (int64_t j = rows.first; j < rows.end; j++) {
        copy_column(s, &s->a, j, a);
        if (s->b.width > 0)
            copy_column(s, &s->b, j, &s->pencil.b);
    }
    const int64_t count = s->parts * (rows.end - rows.first);
    double *entries = (double *)a->diagonal + s->parts * rows.first * a->along;
    double *scale = (double *)s->pencil.scale + s->parts * rows.first;
    ts_scale(count * a->along, entries, 1, s->exponent, entries);
    ts_scale(count, scale, 1, s->exponent, scale);
    for (int64_t i = 0; i < count; i++)
        scale[i] = scale[i] > 0 ? scale[i] : s->least_scale;
    return TRISTAR_OK;
}

/* A factorization goes through a buffer in segments. The last `width` columns before a segment are
 * its checkpoint, from which it can be made again. */
struct sweep {
    struct ts_ldl ldl;
    int64_t segment, segments;
    size_t checkpoint; /* its doubles */
    double *checkpoints;
    struct ts_block storage;
};

static bool open_sweep(struct sweep *w, const struct ts_shifted *s, bool keeps_checkpoints)
{
    const int64_t width = s->pencil.a.width;
    const int64_t column = ts_ldl_stride(width) * s->kernels->lanes;
    *w = (struct sweep){.ldl.pencil = &s->pencil,
                        .segment = ts_ldl_segment(s->order, width, keeps_checkpoints),
                        .checkpoint = (size_t)(width * column)};
    w->segments = ts_ceil_div(s->order, w->segment);
    const int64_t buffer = TS_LDL_BLOCK + width + w->segment;
    if (!ts_block_acquire(&w->storage, buffer + (keeps_checkpoints ? w->segments * width : 0),
                          (size_t)column * sizeof(double), 0))
        return false;
    w->ldl.scratch = memset(w->storage.start, 0, (size_t)(buffer * column) * sizeof(double));
    w->ldl.columns = w->ldl.scratch + (TS_LDL_BLOCK + width) * column;
    w->checkpoints = w->ldl.scratch + buffer * column;
    for (int lane = 0; lane < TS_MOST_LANES; lane++)
        w->ldl.fraction[lane] = 1;
    return true;
}

/* Goes on from `checkpoint`, or if that is NULL from the segment in the buffer. */
static void factor_segment(const struct ts_shifted *s, struct sweep *w, int64_t segment,
                           const double *checkpoint)
{
    double *before = w->ldl.columns - w->checkpoint;
    if (!checkpoint)
        checkpoint = before + w->segment * ts_ldl_stride(s->pencil.a.width) * s->kernels->lanes;
    memmove(before, checkpoint, w->checkpoint * sizeof *before);
    w->ldl.range =
        (struct ts_range){segment * w->segment, ts_min((segment + 1) * w->segment, s->order)};
    s->kernels->ldl(&w->ldl);
}

/* The errors of a row add up like a random walk, over its entries and their terms. */
double ts_probe_margin(const struct ts_shifted *s)
{
    return (1 + sqrt((double)s->pencil.a.width) / 2) * DBL_EPSILON;
}

/* A complex pencil's true count is even. */
tristar_status ts_shifted_probe(const struct ts_shifted *s, int64_t count, struct ts_probe *probes)
{
    struct sweep w;
    if (!open_sweep(&w, s, false))
        return TRISTAR_ERROR_MEMORY;
    for (int64_t lane = 0; lane < TS_MOST_LANES; lane++) {
        w.ldl.shift[lane] = probes[lane % count].shift;
        w.ldl.bias[lane] = probes[lane % count].side * ts_probe_margin(s);
    }
    for (int64_t segment = 0; segment < w.segments; segment++)
        factor_segment(s, &w, segment, NULL);
    for (int64_t lane = 0; lane < count; lane++) {
        struct ts_probe *p = &probes[lane];
        const double log_determinant = (double)w.ldl.exponent[lane] + log2(w.ldl.fraction[lane]);
        p->count = (w.ldl.negative[lane] + (p->side > 0 ? s->parts - 1 : 0)) / s->parts;
        p->log_determinant = isfinite(log_determinant) ? log_determinant / (double)s->parts : NAN;
    }
    ts_block_release(&w.storage);
    return TRISTAR_OK;
}

/* To keep all of L would take a copy of the band for each lane, and no less time. */
tristar_status ts_shifted_correct(const struct ts_shifted *s, const struct ts_correction *c)
{
    const size_t row = (size_t)s->kernels->lanes * sizeof(double);
    struct sweep w;
    if (!open_sweep(&w, s, true))
        return TRISTAR_ERROR_MEMORY;
    memcpy(w.ldl.shift, c->shift, row);
    memset(c->grown, 0, row);
    for (int64_t segment = 0; segment < w.segments; segment++) {
        factor_segment(s, &w, segment, NULL);
        memcpy(w.checkpoints + (size_t)segment * w.checkpoint, w.ldl.columns - w.checkpoint,
               w.checkpoint * sizeof(double));
        s->kernels->forward(&w.ldl, c->r);
    }
    for (int64_t segment = w.segments - 1; segment >= 0; segment--) {
        if (segment + 1 < w.segments)
            factor_segment(s, &w, segment, w.checkpoints + (size_t)segment * w.checkpoint);
        s->kernels->backward(&w.ldl, c->r, c->x, c->grown);
    }
    ts_block_release(&w.storage);
    return TRISTAR_OK;
}
