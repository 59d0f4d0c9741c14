/* The secular equation, one root a lane.
 *
 * Each step solves a model c + s / (left - x) + S / (right - x) that matches f, f' and f'' (Gragg's
 * iteration), and so converges cubically. A bracket catches any step that rounding sends astray,
 * and after a few steps every other one bisects it, so the iteration always ends. */
#include "kernels/variant.h"

#include <float.h>

enum { FREE_STEPS = 12, STEP_LIMIT = 200 };

/* Every pole is at least |offset| away, so a step of this relative size leaves an error near its
 * cube, and needs no further evaluation. */
static const double small_step = 0x1p-19;

/* Deflation keeps offsets above this. */
static const double smallest_offset = 0x1p-1000;

/* The product of two such offsets is far from underflow. */
static const double safe_offset = 0x1p-460;

/* Beside the magnitude of its terms, the most that rounding makes of an f of 0. */
static const double flatness = 64 * DBL_EPSILON;

/* Terms are added in runs of this many, and the runs without rounding error. */
enum { RUN = 64 };

/* At a distance t from the origin. No member has a dimension, so graded poles overflow none. */
struct value {
    vec f;
    vec slope;     /* t f' */
    vec bend;      /* t^2 f'' / 2 */
    vec magnitude; /* sum of |terms|: the scale of f's rounding error */
};

/* The two poles around each root, the origin first. Distances run away from the origin. */
struct frame {
    vec origin, direction, gap, origin_weight, other_weight;
};

/* Sums over poles, with distances from the point multiplied by `scale`. */
struct sums {
    vec origin, scale, minus_offset;
    struct v_total f;
    vec slope, bend, magnitude;
};

INLINE vec add_pole(struct sums *sums, const struct ts_secular *p, int64_t i, const bool by_divider)
{
    const vec distance = v_fma(p->pole[i] - sums->origin, sums->scale, sums->minus_offset);
    const vec inverse = by_divider ? 1 / distance : v_inverse(distance);
    const vec term = p->weight[i] * inverse;
    const vec slope = term * inverse;
    sums->slope += slope;
    sums->bend = v_fma(slope, inverse, sums->bend);
    return term;
}

/* The poles from `from` on, in the direction `step`, that come before `to`. They lie on one side of
 * all the roots. The divider works beside the multipliers. */
INLINE void add_side(struct sums *sums, const struct ts_secular *p, int64_t from, int64_t to,
                     const int64_t step)
{
    for (int64_t i = from, left = (to - from) * step; left > 0; left -= RUN) {
        vec run = v_all(0);
        int64_t count = ts_min(left, RUN);
        for (; count >= 2; count -= 2, i += 2 * step) {
            const vec first = add_pole(sums, p, i, true);
            run += first + add_pole(sums, p, i + step, false);
        }
        if (count > 0)
            run += add_pole(sums, p, i, false);
        sums->magnitude += v_abs(run);
        v_add_to(&sums->f, run);
    }
}

/* Clenshaw's recurrence, differentiated twice. */
INLINE struct value far_field(const struct ts_secular *p, vec origin, vec offset)
{
    const double scale = 1 / p->interval.radius;
    const vec x = ((origin - p->interval.base) + offset) * scale - 1;
    vec next[3] = {{0}};
    vec after[3] = {{0}};
    for (int m = TS_ORDER - 1; m > 0; m--) {
        const vec source[3] = {v_all(p->far[m]), 2 * next[0], 2 * next[1]};
        UNROLL
        for (int order = 0; order < 3; order++) {
            const vec current = v_fma(2 * x, next[order], source[order] - after[order]);
            after[order] = next[order];
            next[order] = current;
        }
    }
    const vec t = v_abs(offset) * scale;
    return (struct value){
        v_fma(x, next[0], p->far[0] - after[0]), v_fma(x, next[1], next[0] - after[1]) * t,
        v_fma(x, next[2], next[1] - after[2]) * t * t, v_all(fabs(p->far[0]) + fabs(p->far[1]))};
}

/* Each side is summed towards the roots, which start at `first`: small terms before large. */
static struct value evaluate(const struct ts_secular *p, int64_t first, vec origin, vec offset)
{
    const struct value far =
        p->far ? far_field(p, origin, offset) : (struct value){{0}, {0}, {0}, {0}};
    const vec scale = v_normaliser(offset);
    struct sums sums = {.origin = origin, .scale = scale, .minus_offset = -offset * scale};
    const int64_t end = ts_min(first + LANES, p->roots.end);
    for (int64_t r = 0; r < p->near_count; r++)
        add_side(&sums, p, p->near[r].first, ts_min(p->near[r].end, first + 1), 1);
    if (p->homogeneous)
        add_side(&sums, p, p->count, p->count - 1, -1);
    for (int64_t r = p->near_count - 1; r >= 0; r--)
        add_side(&sums, p, p->near[r].end - 1, ts_max(p->near[r].first, end) - 1, -1);
    vec among = v_all(0);
    for (int64_t i = first + 1; i < end; i++) {
        const vec term = add_pole(&sums, p, i, false);
        among += term;
        sums.magnitude += v_abs(term);
    }
    v_add_to(&sums.f, among);
    const vec t = v_abs(sums.minus_offset);
    const double constant = p->homogeneous ? 0 : 1;
    return (struct value){constant + v_fma(sums.f.sum + sums.f.error, scale, far.f),
                          v_fma(sums.slope * t, scale, far.slope),
                          v_fma(sums.bend * (t * t), scale, far.bend),
                          constant + v_fma(sums.magnitude, scale, far.magnitude)};
}

/* The root of the model, from the value at distance t, whose f and bend are already mirrored. */
INLINE vec model_root(const struct frame *frame, vec t, const struct value *value)
{
    const vec rest = frame->gap - t;
    const vec inverse_gap = v_inverse(frame->gap);
    const vec a = t * inverse_gap;
    const vec b = rest * inverse_gap;
    const vec unit = v_normaliser(value->magnitude);
    /* The shares of the slope that the model gives each pole: at least the pole's own. */
    const vec near = unit * v_max(value->slope * a - value->bend * b, frame->origin_weight / t);
    const vec far =
        unit * v_max(b * b * (value->slope + value->bend), frame->other_weight / rest * a);
    const vec s = near * a;
    const vec h = (unit * value->f + near) - far;
    const vec root = v_sqrt((h - s) * (h - s) + 4 * near * far * b);
    const mask plain = h + s > 0;
    return t * (v_select(plain, 2 * near, h + s - root) /
                v_select(plain, h + s + root, 2 * (h * a - far * b)));
}

/* Evaluates at the midpoints, which tells the nearer pole of each root. */
static struct value choose_origin(const struct ts_secular *p, int64_t first, int64_t count,
                                  struct frame *frame)
{
    const vec left = v_load_some(p->pole + first, count);
    const vec right = v_load_some(p->pole + first + 1, count);
    const vec left_weight = v_load_some(p->weight + first, count);
    vec right_weight = v_all(0);
    for (int64_t lane = 0; lane < LANES; lane++) {
        const int64_t i = first + (lane < count ? lane : 0) + 1;
        right_weight[lane] = i < p->count + p->homogeneous ? p->weight[i] : 0;
    }
    const struct value middle = evaluate(p, first, left, (right - left) / 2);
    const mask from_left = (middle.f >= 0) | (right_weight == 0);
    *frame =
        (struct frame){v_select(from_left, left, right), v_select(from_left, v_all(1), v_all(-1)),
                       right - left, v_select(from_left, left_weight, right_weight),
                       v_select(from_left, right_weight, left_weight)};
    return middle;
}

/* Where the other terms cancel, f is rounding error over many orders of magnitude around a light
 * pole. Löwner's formula multiplies the distances of the two roots beside it, so they move out as
 * far as it takes for that not to underflow. A move that shows in the root must be safer still. */
static vec leave_flat_poles(const struct ts_secular *p, int64_t first, const struct frame *frame,
                            vec t, mask flat)
{
    enum { STRIDE = 16 };
    while (v_bits(flat &= (t < safe_offset) & (2 * STRIDE * t < frame->gap))) {
        const vec further = v_select(flat, STRIDE * t, t);
        const struct value value = evaluate(p, first, frame->origin, frame->direction * further);
        const mask shows = further > DBL_EPSILON * v_abs(frame->origin);
        flat &= v_abs(value.f) <=
                v_select(shows, v_all(flatness / STRIDE), v_all(flatness)) * value.magnitude;
        t = v_select(flat, further, t);
    }
    return t;
}

static int64_t solve_lanes(const struct ts_secular *p, int64_t first, int64_t count, double *base,
                           double *offset)
{
    struct frame frame;
    struct value value = choose_origin(p, first, count, &frame);
    vec t = frame.gap / 2;
    vec low = v_all(smallest_offset);
    vec high = t;
    mask done = {0};
    for (int step = 1; step <= STEP_LIMIT; step++) {
        value.f *= frame.direction;
        value.bend *= frame.direction;
        low = v_select(value.f < 0, t, low);
        high = v_select(value.f > 0, t, high);

        const vec newton = -value.f / value.slope;
        const mask close = v_abs(newton) <= small_step;
        const mask noise = (v_abs(value.f) <= DBL_EPSILON * value.magnitude) |
                           (high - low <= 2 * DBL_EPSILON * high);
        const vec halley = v_fma(t, -value.f / v_fma(newton, value.bend, value.slope), t);
        t = v_select(close & ~done, halley, t);
        done |= close | noise;
        if (v_bits(~done) == 0) {
            t = leave_flat_poles(p, first, &frame, t, value.slope <= flatness * value.magnitude);
            v_store_some(base + first, frame.origin, count);
            v_store_some(offset + first, frame.direction * t, count);
            return step * count;
        }

        const vec proposal = model_root(&frame, t, &value);
        mask trusted = (proposal > low) & (proposal < high);
        if (step > FREE_STEPS && step % 2)
            trusted = (mask){0};
        t = v_select(trusted & ~done, proposal, t);
        if (v_bits(~(trusted | done)))
            t = v_select(trusted | done, t, v_sqrt(low) * v_sqrt(high));
        value = evaluate(p, first, frame.origin, frame.direction * t);
    }
    return -1;
}

int64_t KERNEL(secular)(const struct ts_secular *problem, double *base, double *offset)
{
    int64_t evaluations = 0;
    for (int64_t j = problem->roots.first; j < problem->roots.end; j += LANES) {
        const int64_t made =
            solve_lanes(problem, j, ts_min(LANES, problem->roots.end - j), base, offset);
        if (made < 0)
            return -1;
        evaluations += made;
    }
    return evaluations;
}
