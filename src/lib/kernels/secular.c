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

/* Deflation keeps weights and gaps above 1e-35, and so offsets above this. */
static const double smallest_offset = 1e-90;

struct value {
    vec f;
    vec slope;     /* f' */
    vec bend;      /* f'' / 2 */
    vec magnitude; /* sum of |terms|: the scale of f's rounding error */
};

/* The two poles around each root, the origin first. Distances run away from the origin. */
struct frame {
    vec origin, direction, gap, origin_weight, other_weight;
};

INLINE void add_pole(struct value *sum, const struct ts_secular *p, int64_t i, vec origin,
                     vec offset)
{
    const vec inverse = v_inverse((p->pole[i] - origin) - offset);
    const vec term = p->weight[i] * inverse;
    const vec slope = term * inverse;
    sum->f += term;
    sum->magnitude += v_abs(term);
    sum->slope += slope;
    sum->bend = v_fma(slope, inverse, sum->bend);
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
    return (struct value){v_fma(x, next[0], p->far[0] - after[0]),
                          v_fma(x, next[1], next[0] - after[1]) * scale,
                          v_fma(x, next[2], next[1] - after[2]) * scale * scale,
                          v_all(fabs(p->far[0]) + fabs(p->far[1]))};
}

/* Each side is summed towards the roots, which start at `first`: small terms before large. */
static struct value evaluate(const struct ts_secular *p, int64_t first, vec origin, vec offset)
{
    struct value left = {{0}, {0}, {0}, {0}};
    struct value right = p->far ? far_field(p, origin, offset) : left;
    for (int64_t r = 0; r < p->near_count; r++)
        for (int64_t i = p->near[r].first; i < ts_min(p->near[r].end, first); i++)
            add_pole(&left, p, i, origin, offset);
    for (int64_t r = p->near_count - 1; r >= 0; r--)
        for (int64_t i = p->near[r].end - 1; i >= ts_max(p->near[r].first, first); i--)
            add_pole(&right, p, i, origin, offset);
    return (struct value){1 + (left.f + right.f), left.slope + right.slope, left.bend + right.bend,
                          1 + (left.magnitude + right.magnitude)};
}

/* The root of the model at distance t from the origin; f and bend are already mirrored. */
INLINE vec model_root(const struct frame *frame, vec t, vec f, vec slope, vec bend)
{
    const vec gap = frame->gap;
    const vec rest = gap - t;
    /* The shares of the slope that the model gives each pole: at least the pole's own. */
    const vec near = v_max(t * (slope - bend * rest) / gap, frame->origin_weight / (t * t));
    const vec far = v_max(rest * (slope + bend * t) / gap, frame->other_weight / (rest * rest));
    const vec s = near * t * t;
    const vec other = far * rest * rest;
    const vec h = (f + near * t) * gap - far * t * rest; /* c gap + S */
    const vec root = v_sqrt((h - s) * (h - s) + 4 * s * other);
    const mask plain = h + s > 0;
    return gap * v_select(plain, 2 * s, h + s - root) /
           v_select(plain, h + s + root, 2 * (h - other));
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
        right_weight[lane] = i < p->count ? p->weight[i] : 0;
    }
    const struct value middle = evaluate(p, first, left, (right - left) / 2);
    const mask from_left = (middle.f >= 0) | (right_weight == 0);
    *frame =
        (struct frame){v_select(from_left, left, right), v_select(from_left, v_all(1), v_all(-1)),
                       right - left, v_select(from_left, left_weight, right_weight),
                       v_select(from_left, right_weight, left_weight)};
    return middle;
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
        const vec f = frame.direction * value.f;
        const vec bend = frame.direction * value.bend;
        low = v_select(f < 0, t, low);
        high = v_select(f > 0, t, high);

        const vec newton = -f / value.slope;
        const mask close = v_abs(newton) <= small_step * t;
        const mask noise =
            (v_abs(f) <= DBL_EPSILON * value.magnitude) | (high - low <= 2 * DBL_EPSILON * high);
        const vec halley = t + newton / (1 + newton * bend / value.slope);
        t = v_select(close & ~done, halley, t);
        done |= close | noise;
        if (v_bits(~done) == 0) {
            v_store_some(base + first, frame.origin, count);
            v_store_some(offset + first, frame.direction * t, count);
            return step * count;
        }

        const vec proposal = model_root(&frame, t, f, value.slope, bend);
        mask trusted = (proposal > low) & (proposal < high);
        if (step > FREE_STEPS && step % 2)
            trusted = (mask){0};
        t = v_select(done, t, v_select(trusted, proposal, v_sqrt(low * high)));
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
