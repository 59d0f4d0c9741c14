#include "select/slicing.h"

#include "base/error.h"

#include <float.h>

enum {
    LEAST_PROBES = 2 * TS_MOST_LANES, /* of a round: more take fewer rounds, and more work */
    RUNG = 8,                         /* the ratio of distances in a ladder of probes */
    PATIENCE = 8,                     /* rounds after which every slice gets a further probe */
};

/* Gaps must be this much wider than what they set apart. */
static const double least_ratio = 256;

/* The eigenvalues between two cuts, which as a rule are neighbours. */
struct slice {
    const struct ts_cut *cut, *end;
    double low, high;
    int64_t size;
    struct ts_range wanted;
    double unit; /* their rounding error, at least */
};

static double unit_at(const struct ts_slicing *s, double size)
{
    return DBL_EPSILON * ts_larger(size, s->shifted->least_scale);
}

static struct slice slice_between(const struct ts_slicing *s, const struct ts_cut *cut,
                                  const struct ts_cut *end)
{
    const double low = cut->probe.shift;
    const double high = end->probe.shift;
    return (struct slice){cut,
                          end,
                          low,
                          high,
                          end->below - cut->below,
                          {ts_max(cut->below, s->wanted.first), ts_min(end->below, s->wanted.end)},
                          unit_at(s, ts_larger(low, -high))};
}

static int64_t wanted_in(const struct slice *x)
{
    return x->wanted.end - x->wanted.first;
}

/* From a point in the slice to any other eigenvalue, at least. */
static double gap_around(const struct slice *x, double point)
{
    return ts_smaller(point - ts_clearance(x->cut, -1), ts_clearance(x->end, 1) - point);
}

/* Whether two solves should bring the residuals down to rounding error: they leave error^2 / gap.
 */
static bool converges(double error, double gap, double unit)
{
    gap = ts_smaller(gap, unit / DBL_EPSILON);
    return error * least_ratio <= gap && error * error <= 0x1p10 * unit * gap;
}

/* A near neighbour of a wide slice could pass for its eigenvalue. */
static bool is_isolated(const struct slice *x)
{
    const double width = x->high - x->low;
    const struct ts_estimate e = x->size == 1 ? ts_estimate_cluster(x->cut)
                                              : (struct ts_estimate){x->low + width / 2, width};
    const double gap = gap_around(x, e.value);
    return x->size == wanted_in(x) && width <= least_ratio * gap &&
           converges(e.error, gap, x->unit);
}

/* The next slice with wanted eigenvalues, after one or after {0}. Returns false at the end. Where
 * pivots are tiny, a cut can part even equal eigenvalues, so an isolated group counts as one slice.
 */
static bool next_slice(const struct ts_slicing *s, struct slice *x)
{
    const struct ts_cut *cut = x->end ? x->end : s->cuts;
    while (cut->below < s->wanted.end && cut[1].below <= ts_max(cut->below, s->wanted.first))
        cut++;
    if (cut->below >= s->wanted.end)
        return false;
    *x = slice_between(s, cut, cut + 1);
    const double reach = x->low + (x->low - ts_clearance(cut, -1)) / least_ratio;
    for (const struct ts_cut *end = cut + 2;
         end < s->cuts + s->cut_count && end->probe.shift < reach &&
         end->below - cut->below <= TS_MOST_EXTRA;
         end++) {
        const struct slice group = slice_between(s, cut, end);
        if (end->below > end[-1].below && is_isolated(&group))
            *x = group;
    }
    return true;
}

static bool is_fine(const struct slice *x)
{
    return x->high - x->low <= 4 * x->unit || is_isolated(x);
}

/* The count at the first gap beyond an end of the selection that sets it apart, or else that end.
 */
static int64_t widened_end(const struct ts_slicing *s, int64_t end, int direction)
{
    const struct ts_cut *inner = direction > 0 ? s->cuts : s->cuts + s->cut_count - 1;
    while (direction * (inner[direction].below - end) < 0)
        inner += direction;
    for (const struct ts_cut *cut = inner + direction;
         llabs(cut->below - end) <= TS_MOST_EXTRA && fabs(cut->probe.shift) < TS_REACH;
         cut += direction) {
        const double shift = cut->probe.shift;
        if (converges(fabs(shift - inner->probe.shift) / RUNG,
                      fabs(ts_clearance(cut, direction) - shift) / RUNG, unit_at(s, fabs(shift))))
            return cut->below;
    }
    return end;
}

static bool looks_like_cluster(const struct slice *x)
{
    return x->size == 1 || (ts_clearance(x->cut, -1) < x->low && ts_clearance(x->end, 1) > x->high);
}

static int64_t probes_needed(const struct ts_slicing *s, const struct slice *x)
{
    const bool few = looks_like_cluster(x) || 2 * wanted_in(x) < x->size;
    return ts_min(wanted_in(x), few ? LEAST_PROBES : INT64_MAX) + s->round / PATIENCE;
}

/* The side is the one that would help to prove the selection complete. */
static void add_probe(struct ts_slicing *s, const struct slice *x, double shift)
{
    const double share = (shift - x->low) / (x->high - x->low);
    const double index = (double)x->cut->below + share * (double)x->size;
    const bool lower =
        s->wanted.end == s->shifted->a.n ||
        (s->wanted.first > 0 && 2 * index < (double)(s->wanted.first + s->wanted.end));
    if (shift > x->low && shift < x->high)
        s->probes[s->probe_count++] = (struct ts_probe){.shift = shift, .side = lower ? 1 : -1};
}

/* Evenly below the least scale of the rows, and geometrically above it. They avoid round numbers,
 * where pivots vanish. */
static void add_spread(struct ts_slicing *s, const struct slice *x, const double range[2],
                       int64_t count)
{
    const double scale = s->shifted->least_scale;
    const double ends[] = {asinh(range[0] / scale), asinh(range[1] / scale)};
    for (int64_t k = 0; k < count; k++) {
        const double share = ((double)k + M_PI / 3) / (double)(count + 1);
        add_probe(s, x,
                  ends[1] - ends[0] < 1 ? range[0] + share * (range[1] - range[0])
                                        : scale * sinh(ends[0] + share * (ends[1] - ends[0])));
    }
}

/* At an estimate and ever nearer to it, on the side of the further cut first. */
static void add_ladder(struct ts_slicing *s, const struct slice *x, struct ts_estimate e,
                       int64_t count)
{
    const int64_t end = s->probe_count + count;
    const double centre = ts_between(e.value, x->low + x->unit, x->high - x->unit);
    add_probe(s, x, centre);
    double step = copysign(e.error, (x->high - centre) - (centre - x->low));
    for (int k = 0; s->probe_count < end && fabs(step) > x->unit; k++) {
        add_probe(s, x, centre + step);
        step = k % 2 ? -step / RUNG : -step;
    }
}

/* Half of the probes trust an estimate, if there is one. A cluster needs them on both sides. */
static void add_probes(struct ts_slicing *s, const struct slice *x, int64_t count)
{
    const int64_t end = s->probe_count + count;
    const bool cluster = looks_like_cluster(x);
    if (cluster || RUNG * wanted_in(x) < x->size) {
        const struct ts_estimate e =
            cluster ? ts_estimate_cluster(x->cut) : ts_estimate_indices(x->cut, x->wanted);
        if (e.error < x->high - x->low)
            add_ladder(s, x, e, cluster && x->size > 1 ? count - count / 4 : (count + 1) / 2);
    }
    add_spread(s, x, (const double[]){x->low, x->high}, end - s->probe_count);
}

/* The spectrum of a differential operator as a rule ends at 0, or at Gershgorin's bound. Its j-th
 * eigenvalue is then about (j / n)^2 of its extent from there. These probes surround that guess. */
static void add_edge(struct ts_slicing *s, const struct slice *all)
{
    enum { PROBES = LEAST_PROBES / 2 };
    const double *bounds = s->shifted->bounds;
    const int64_t n = s->shifted->a.n;
    const bool top = ts_outwards(s) > 0;
    const double share = (double)(top ? n - s->wanted.first : s->wanted.end) / (double)n;
    const double extent = bounds[!top] - bounds[top];
    const bool zero_is_near = bounds[top] / extent < 0 && bounds[top] / extent > -0.45;
    for (int k = 0; k < PROBES; k++)
        add_probe(s, all,
                  (zero_is_near ? 0 : bounds[top]) + extent * share * share * pow(3, k - 3));
}

tristar_status ts_slicing_reserve(struct ts_slicing *s, int64_t most)
{
    free(s->probes);
    s->probes = ts_alloc(most, sizeof *s->probes);
    s->probe_count = 0;
    return s->probes ? TRISTAR_OK : TRISTAR_ERROR_MEMORY;
}

tristar_status ts_slicing_start(struct ts_slicing *s, const double *range)
{
    const int64_t n = s->shifted->a.n;
    s->wanted = s->selection;
    s->cuts = ts_alloc(2, sizeof *s->cuts);
    if (!s->cuts)
        return TRISTAR_ERROR_MEMORY;
    s->cuts[0] = (struct ts_cut){{-TS_REACH, 1, 0, NAN}, 0};
    s->cuts[1] = (struct ts_cut){{TS_REACH, -1, n, NAN}, n};
    s->cut_count = 2;
    TS_TRY(ts_slicing_reserve(s, LEAST_PROBES));
    const struct slice all = slice_between(s, s->cuts, s->cuts + 1);
    const double *bounds = s->shifted->bounds;
    double ends[2];
    for (int k = 0; k < 2; k++) {
        ends[k] = range ? ldexp(range[k], -s->shifted->exponent) : bounds[k];
        if (fabs(ends[k]) > 0x1p10 * ts_larger(-bounds[0], bounds[1]))
            ends[k] = bounds[k];
        add_probe(s, &all, ends[k]);
    }
    if (!range && ts_min(s->wanted.end, n - s->wanted.first) * RUNG < n)
        add_edge(s, &all);
    add_spread(s, &all, ends, LEAST_PROBES - s->probe_count);
    return TRISTAR_OK;
}

void ts_slicing_free(struct ts_slicing *s)
{
    free(s->cuts);
    free(s->probes);
}

tristar_status ts_slicing_probe(void *slicing, struct ts_range probes)
{
    const struct ts_slicing *s = slicing;
    return ts_shifted_probe(s->shifted, probes.end - probes.first, s->probes + probes.first);
}

static int by_shift(const void *first, const void *second)
{
    const struct ts_probe *a = first;
    const struct ts_probe *b = second;
    return a->shift != b->shift ? ts_ascending(&a->shift, &b->shift) : a->side - b->side;
}

/* A new count is kept between those of its neighbours. */
tristar_status ts_slicing_cut(struct ts_slicing *s)
{
    struct ts_cut *cuts = ts_alloc(s->cut_count + s->probe_count, sizeof *cuts);
    if (!cuts)
        return TRISTAR_ERROR_MEMORY;
    qsort(s->probes, (size_t)s->probe_count, sizeof *s->probes, by_shift);
    const struct ts_probe *probe = s->probes;
    struct ts_cut *last = cuts;
    *last = s->cuts[0];
    for (const struct ts_cut *old = s->cuts + 1; old < s->cuts + s->cut_count; old++) {
        for (; probe < s->probes + s->probe_count && probe->shift < old->probe.shift; probe++)
            if (!isnan(probe->log_determinant) && probe->shift > last->probe.shift) {
                last[1] = (struct ts_cut){*probe, ts_clamp(probe->count, last->below, old->below)};
                last++;
            }
        *++last = *old;
    }
    free(s->cuts);
    s->cuts = cuts;
    s->cut_count = last + 1 - cuts;
    s->round++;
    return TRISTAR_OK;
}

/* The lanes that would be idle are shared out too. */
tristar_status ts_slicing_refine(struct ts_slicing *s)
{
    s->wanted.first = ts_min(s->wanted.first, widened_end(s, s->selection.first, -1));
    s->wanted.end = ts_max(s->wanted.end, widened_end(s, s->selection.end, 1));
    int64_t slices = 0;
    int64_t needed = 0;
    for (struct slice x = {0}; next_slice(s, &x);)
        if (!is_fine(&x)) {
            slices++;
            needed += probes_needed(s, &x);
        }
    const int64_t all = ts_max(ts_round_up(needed, TS_MOST_LANES), LEAST_PROBES);
    TS_TRY(ts_slicing_reserve(s, all));
    int64_t spare = all - needed;
    for (struct slice x = {0}; slices > 0 && next_slice(s, &x);)
        if (!is_fine(&x)) {
            const int64_t share = spare / slices--;
            add_probes(s, &x, probes_needed(s, &x) + share);
            spare -= share;
        }
    return TRISTAR_OK;
}

/* A cluster's shift lies beside it, where it favours none of its vectors. Shifts that are nearer to
 * one another than the largest row's rounding error might all give one factorization. */
static struct ts_bracket bracket_of(const struct ts_slicing *s, const struct slice *x)
{
    const double width = x->high - x->low;
    if (x->size > 1 || !is_isolated(x))
        return (struct ts_bracket){x->low, x->high,
                                   x->low + width / 2 + ts_outwards(s) * (width + 4 * x->unit), 0};
    const struct ts_estimate e = ts_estimate_cluster(x->cut);
    const double room = ts_larger(e.error, 64 * ts_larger(x->unit, DBL_EPSILON));
    return (struct ts_bracket){x->low, x->high, e.value,
                               room * least_ratio <= gap_around(x, e.value) ? room : 0};
}

void ts_slicing_brackets(const struct ts_slicing *s, struct ts_bracket *brackets)
{
    for (struct slice x = {0}; next_slice(s, &x);)
        for (int64_t j = x.wanted.first; j < x.wanted.end; j++)
            brackets[j - s->wanted.first] = bracket_of(s, &x);
}
