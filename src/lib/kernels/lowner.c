/* The near field of Löwner's product. Lanes run over the targets. */
#include "kernels/variant.h"

/* A factor of Löwner's product is near to 1 if its pole is this many times further from the target
 * than from its root. */
static const double near_one = 0x1p26;

/* The product of two gaps beyond this is in range. */
static const double least_gap = 0x1p-400;

/* Finds the lengths from poles to roots, and returns how many of them may give such a factor. */
static int64_t measure(const double *pole, const struct ts_points *roots, struct ts_range sources,
                       struct ts_range targets, double *lengths, double *longest)
{
    const double span =
        pole[ts_max(sources.end, targets.end) - 1] - pole[ts_min(sources.first, targets.first)];
    int64_t count = 0;
    vec most = v_all(0);
    for (int64_t j = sources.first; j < sources.end; j += LANES) {
        const int64_t left = sources.end - j;
        const vec length = (v_load_some(roots->base + j, left) - v_load_some(pole + j, left)) +
                           v_load_some(roots->offset + j, left);
        v_store(lengths + (j - sources.first), length);
        most = v_max(most, length);
        count += v_bits(length * near_one < span) ? LANES : 0;
    }
    *longest = v_largest(most);
    return count;
}

/* The factors above 1 come first, so that graded poles cause no underflow. */
INLINE vec multiply_factors(const double *pole, const struct ts_points *roots,
                            struct ts_range sources, vec target, vec result,
                            const bool with_logarithms)
{
    vec sum = v_all(0);
    for (int64_t j = sources.end - 1; j >= sources.first; j--) {
        const vec gap = pole[j] - target;
        const vec divisor = v_select(gap == 0, v_all(1), gap);
        const vec whole = (roots->base[j] - target) + roots->offset[j];
        if (!with_logarithms) {
            result *= whole / divisor;
            continue;
        }
        const double length = (roots->base[j] - pole[j]) + roots->offset[j];
        const mask small = v_abs(gap) > length * near_one;
        const vec ratio = v_select(small, v_all(length), whole) / divisor;
        sum += v_select(small, v_fma(-0.5 * ratio, ratio, ratio), v_all(0));
        result *= v_select(small, v_all(1), ratio);
    }
    return v_fma(result, v_fma(sum * sum, 0.5 + sum * (1.0 / 6), sum), result);
}

/* Away from the targets a factor is 1 + length / gap, with nothing to cancel, and two share a
 * division. The product's rounding errors are kept, since they may all have one sign. */
INLINE vec multiply_in_pairs(const double *pole, const double *length, int64_t count, vec target,
                             vec result)
{
    vec error = v_all(0);
    for (int64_t j = count - 2; j >= 0; j -= 2) {
        const vec first = pole[j + 1] - target;
        const vec second = pole[j] - target;
        const vec excess =
            v_fma(v_all(length[j + 1]), second + length[j], length[j] * first) / (first * second);
        const vec next = v_fma(result, excess, result);
        error = v_fma(error, 1 + excess, v_fma(result, excess, result - next));
        result = next;
    }
    return result + error;
}

/* Some sources, few enough for three terms of exp. */
struct factors {
    const double *pole;
    const struct ts_points *roots;
    struct ts_range sources;
    const double *length; /* from the first source on */
    double clearance;     /* below a target, from which a pair of factors is above 1/2 */
    int64_t near_ones;
};

/* Factors near to 1 may all round the same way. If many of those that cannot go in pairs may be
 * such, their logarithms are added instead. */
INLINE vec multiply_some(const struct factors *f, struct ts_range own, vec result)
{
    enum { HARMLESS = 48 };
    const double *pole = f->pole;
    const struct ts_range all = f->sources;
    const vec target = v_load_some(pole + own.first, own.end - own.first);
    struct ts_range near = {ts_clamp(own.first, all.first, all.end),
                            ts_clamp(own.end, all.first, all.end)};
    while (near.first > all.first && pole[own.first] - pole[near.first - 1] <= f->clearance)
        near.first--;
    while (near.end < all.end && pole[near.end] - pole[own.end - 1] <= least_gap)
        near.end++;
    near.first -= (near.first - all.first) % 2;
    near.end += (all.end - near.end) % 2;
    result = multiply_in_pairs(pole + near.end, f->length + (near.end - all.first),
                               all.end - near.end, target, result);
    result = ts_min(f->near_ones, near.end - near.first) <= HARMLESS
                 ? multiply_factors(pole, f->roots, near, target, result, false)
                 : multiply_factors(pole, f->roots, near, target, result, true);
    return multiply_in_pairs(pole + all.first, f->length, near.first - all.first, target, result);
}

void KERNEL(lowner)(const double *pole, const struct ts_points *roots, struct ts_range sources,
                    struct ts_range targets, double *product)
{
    enum { AT_ONCE = 512 };
    double length[AT_ONCE];
    struct factors f = {pole, roots, .length = length};
    for (int64_t end = sources.end; end > sources.first; end -= AT_ONCE) {
        f.sources = (struct ts_range){ts_max(end - AT_ONCE, sources.first), end};
        double longest = 0;
        f.near_ones += measure(pole, roots, f.sources, targets, length, &longest);
        f.clearance = 4 * longest + least_gap;
        for (int64_t i = targets.first; i < targets.end; i += LANES) {
            const int64_t left = targets.end - i;
            double *own = product + (i - targets.first);
            v_store_some(own,
                         multiply_some(&f, (struct ts_range){i, i + ts_min(LANES, left)},
                                       v_load_some(own, left)),
                         left);
        }
    }
}
