#include "select/proof.h"

#include "base/error.h"

#include <float.h>

enum { GAP_PROBES = 6 };

/* The pairs from below if side is 1, and else from above, as those of the negated pencil. */
struct view {
    const struct ts_iteration *s;
    int side;
};

static int64_t index_of(struct view v, int64_t i)
{
    return v.side > 0 ? i : v.s->count - 1 - i;
}

static double value_at(struct view v, int64_t i)
{
    return v.side * v.s->subspace.values[index_of(v, i)];
}

/* How near a value must be to its eigenvalue. The weight is at most twice the norm, so that is
 * 2e-14 of the norm. Where pivots grow, the probes' own margins need more, up to 1e-13. */
static double radius_at(struct view v, int64_t i)
{
    const double margin =
        ts_probe_margin(v.s->slicing->shifted) * v.s->iterates[index_of(v, i)].growth;
    return ts_between(4 * margin, 44 * DBL_EPSILON, 220 * DBL_EPSILON) *
           v.s->vectors[index_of(v, i)].weight;
}

/* The eigenvalues that are known to lie before x, less those before the wanted ones. */
static int64_t known_before(struct view v, double x)
{
    const struct ts_slicing *slicing = v.s->slicing;
    int64_t most = INT64_MIN;
    for (const struct ts_cut *cut = slicing->cuts; cut < slicing->cuts + slicing->cut_count; cut++)
        if (cut->probe.side == v.side && v.side * cut->probe.shift <= x)
            most = ts_max(most, v.side > 0 ? cut->probe.count - slicing->wanted.first
                                           : slicing->wanted.end - cut->probe.count);
    return most;
}

/* Whether no value lies before the eigenvalue of its index. Orthogonal vectors have eigenvalues of
 * their own, so one count in a gap shows it for all after that gap. */
static bool side_is_proved(struct view v)
{
    for (int64_t i = 0; i < v.s->count; i++) {
        double start = INFINITY;
        for (int64_t j = i; j < v.s->count; j++)
            start = ts_smaller(start, value_at(v, j) - radius_at(v, j));
        if (known_before(v, start) >= i)
            return true;
        if (known_before(v, value_at(v, i) + radius_at(v, i)) <= i)
            return false;
    }
    return true;
}

bool ts_is_complete(const struct ts_iteration *s)
{
    return side_is_proved((struct view){s, 1}) && side_is_proved((struct view){s, -1});
}

/* Ever further before the first value, and just after each of those in its cluster. */
static void plan_side(struct view v, struct ts_slicing *slicing)
{
    struct ts_probe *next = slicing->probes + slicing->probe_count;
    for (int k = 0; k < GAP_PROBES; k++)
        *next++ = (struct ts_probe){v.side * (value_at(v, 0) - ldexp(radius_at(v, 0), 1 + 4 * k)),
                                    .side = v.side};
    double covered = -INFINITY;
    for (int64_t i = 0; i < v.s->count; i++) {
        const double radius = radius_at(v, i);
        if (i > 0 && value_at(v, i) - value_at(v, i - 1) > 2 * (radius + radius_at(v, i - 1)))
            break;
        if (value_at(v, i) + radius / 2 > covered) {
            covered = value_at(v, i) + 0.75 * radius;
            *next++ = (struct ts_probe){v.side * covered, .side = v.side};
        }
    }
    slicing->probe_count = next - slicing->probes;
}

tristar_status ts_plan_proof(const struct ts_iteration *s, struct ts_slicing *slicing)
{
    TS_TRY(ts_slicing_reserve(slicing, 2 * (GAP_PROBES + s->count)));
    for (int side = -1; side <= 1; side += 2)
        if (!side_is_proved((struct view){s, side}))
            plan_side((struct view){s, side}, slicing);
    return TRISTAR_OK;
}

bool ts_want_neighbours(const struct ts_iteration *s, struct ts_slicing *slicing)
{
    int64_t more[2];
    for (int k = 0; k < 2; k++) {
        const struct view v = {s, k ? -1 : 1};
        more[k] = side_is_proved(v) ? 0 : -known_before(v, value_at(v, 0) - radius_at(v, 0));
    }
    slicing->wanted.first -= ts_max(more[0], 0);
    slicing->wanted.end += ts_max(more[1], 0);
    return (more[0] > 0 || more[1] > 0) &&
           slicing->selection.first - slicing->wanted.first <= TS_MOST_EXTRA &&
           slicing->wanted.end - slicing->selection.end <= TS_MOST_EXTRA;
}

/* Zero is an end in its own right, and a small end must not lose its digits. */
double ts_count_end(const struct ts_shifted *s, double end)
{
    const double size = ts_larger(fabs(end), ldexp(s->least_scale, s->exponent));
    return isinf(end) ? end : end + ts_smaller(32 * DBL_EPSILON * size, fabs(end) / 1000);
}

/* Where a pivot vanishes at the end itself, the bounds from there are wide. */
void ts_plan_count(const struct ts_shifted *s, double end, struct ts_probe *probes)
{
    static const double distances[TS_COUNT_PROBES / 2] = {0, 1e-11, 1e-8, 1e-5};
    const double shift = ts_between(ldexp(end, -s->exponent), -TS_REACH, TS_REACH);
    for (int k = 0; k < TS_COUNT_PROBES; k++) {
        const int side = k % 2 ? 1 : -1;
        probes[k] = (struct ts_probe){
            shift - side * distances[k / 2] * ts_larger(fabs(shift), s->least_scale), .side = side};
    }
}

struct ts_range ts_doubtful(const struct ts_shifted *s, const struct ts_probe *probes)
{
    struct ts_range range = {0, s->a.n};
    for (const struct ts_probe *p = probes; p < probes + TS_COUNT_PROBES; p++) {
        if (!isnan(p->log_determinant) && p->side > 0)
            range.first = ts_max(range.first, p->count);
        if (!isnan(p->log_determinant) && p->side < 0)
            range.end = ts_min(range.end, p->count);
    }
    return (struct ts_range){ts_min(range.first, range.end), ts_max(range.first, range.end)};
}
