#include "factor/deflate.h"

#include "base/error.h"
#include "factor/scale.h"
#include "tree/left.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double usual_tolerance = 2 * DBL_EPSILON;

/* A z that is dropped cuts off a vector's tail, which a resonance may have made far larger than it.
 * Where tails are wanted, this share of the tolerance leaves them within what refining may change.
 */
static const double tail_share = 0x1p-10;

/* Poles within this factor of the largest share its scale. */
enum { SLACK = 8 };

/* The squares of all z that are dropped add up to this many at the tolerance. */
enum { ALLOWANCE = 8 };

/* Rounding errors and dropped entries add up along a chain of rotations, so it ends here. */
enum { LONGEST_CHAIN = 8 };

/* No filled run tells apart two vectors whose values are closer than their scale over this. */
enum { RESOLVED = 64 };

/* The least scale of singular values, whose squares must stay in the range of the secular solver.
 */
static const double least_singular_scale = 0x1p-120;

struct entry {
    double value, first, last, z;
    int64_t column;
    uint8_t side;
};

struct deflation {
    const struct ts_factoring *f;
    const struct ts_node *node;
    struct ts_record record;
    bool singular;         /* the values are singular values, and their squares become the poles */
    int64_t back;          /* the latest deflated column in `staged` */
    double rho, factor[2]; /* of each child's part of z */
    double tolerance;      /* of the gap between poles that count as equal */
    double drop_tolerance; /* of a z, or of a rotation's entry */
    double least, largest; /* the range of the poles' scales */
    /* A z is at the tolerance if cost z^2 is its pole's scale. Cost grows with the merge's
     * strength, the sum of its weights over their scales, up to a strength of 1. */
    double cost;
    double allowance; /* what is left of it */

    /* Poles within the tolerance of `cluster_start` are rotated in pairs, as a binary counter adds.
     */
    struct entry *cluster;
    int64_t cluster_size;
    int depth;
    double cluster_start;

    struct entry held;            /* the latest pole, which may yet pass its z on to the next */
    int chain;                    /* rotations that went into it */
    double dropped, most_dropped; /* squares of the entries that a chain left, over their scale */

    /* An entry that is dropped between two poles couples their vectors on all rows, so filling
     * magnifies it with nothing to average it out. These are on the poles' own scales. */
    double lost_weight; /* the largest of a z that was dropped */
    double lost_entry;  /* the largest of a rotation */
};

static void stage(const struct ts_spectrum *staged, int64_t i, const struct entry *entry)
{
    staged->value[i] = entry->value;
    staged->first[i] = entry->first;
    staged->last[i] = entry->last;
    staged->column[i] = entry->column;
}

/* Deflated columns are staged from the back, so their values fall as the index rises. */
static void set_aside(struct deflation *d, const struct entry *entry)
{
    const struct ts_spectrum *staged = &d->f->staged;
    int64_t i = --d->back;
    for (; i + 1 < d->node->end && staged->value[i + 1] > entry->value; i++)
        ts_spectrum_copy(staged, i, staged, i + 1);
    stage(staged, i, entry);
}

static void keep(struct deflation *d, const struct entry *entry)
{
    const int64_t k = d->record.count++;
    stage(&d->f->staged, d->node->first + k, entry);
    d->f->weight[d->node->first + k] = d->rho * entry->z * entry->z;
    d->record.pole[k] = entry->value;
    d->record.z[k] = entry->z;
    d->record.column[k] = entry->column;
    d->record.side[k] = entry->side;
}

static double scale_of(const struct deflation *d, double value)
{
    return ts_smaller(d->largest, SLACK * ts_larger(fabs(value), d->least));
}

/* Without the slack. No run of filled rows has a lower norm than the second and third. */
static double own_scale(const struct deflation *d, double value)
{
    return ts_larger(fabs(value), ts_larger(d->least, ts_tear_scale(d->node)));
}

/* Rotates all of z into `next`, and sets `previous` aside. Returns the off-diagonal entry that this
 * drops. */
static double rotate(struct deflation *d, const struct entry *previous, struct entry *next)
{
    const struct entry a = *previous;
    const struct entry b = *next;
    const double gap = b.value - a.value;
    const double length = sqrt(a.z * a.z + b.z * b.z);
    const double c = b.z / length;
    const double s = a.z / length;
    /* Each value moves from the pole that it is nearer to. */
    const bool swapped = fabs(s) > fabs(c);
    const double lower = a.value + gap * ts_smaller(c * c, s * s);
    const double upper = b.value - gap * ts_smaller(c * c, s * s);
    set_aside(d, &(struct entry){.value = swapped ? upper : lower,
                                 .first = c * a.first - s * b.first,
                                 .last = c * a.last - s * b.last,
                                 .column = a.column});
    *next = (struct entry){.value = swapped ? lower : upper,
                           .first = s * a.first + c * b.first,
                           .last = s * a.last + c * b.last,
                           .z = length,
                           .column = b.column,
                           .side = a.side | b.side};
    if (d->record.rotations)
        d->record.rotations[d->record.rotation_count++] =
            (struct ts_rotation){a.column, b.column, c, s};
    return gap * c * s;
}

/* Returns the square of the entry that it drops, over the scale of its poles. */
static double rotate_and_measure(struct deflation *d, const struct entry *previous,
                                 struct entry *next)
{
    const double gap = next->value - previous->value;
    const double entry = fabs(rotate(d, previous, next));
    const double share = entry / scale_of(d, next->value);
    if (d->f->scaled_value) {
        const double inverse = 1 / own_scale(d, next->value);
        d->lost_entry = ts_larger(d->lost_entry,
                                  entry * inverse * ts_smaller(1, RESOLVED * fabs(gap) * inverse));
    }
    return share * share;
}

/* Poles that are all but equal must not both stay, however long the chain. */
static bool may_rotate(const struct deflation *d, const struct entry *a, const struct entry *b)
{
    const double gap = b->value - a->value;
    const double scale = ts_smaller(scale_of(d, a->value), scale_of(d, b->value));
    return gap <= d->tolerance * scale / 2 ||
           (d->chain < LONGEST_CHAIN &&
            gap * (fabs(a->z * b->z) / (a->z * a->z + b->z * b->z)) <= d->drop_tolerance * scale);
}

static void add_to_chain(struct deflation *d, struct entry *next)
{
    if (d->held.side && may_rotate(d, &d->held, next)) {
        d->dropped += rotate_and_measure(d, &d->held, next);
        d->most_dropped = ts_larger(d->most_dropped, d->dropped);
        d->chain++;
    } else if (d->held.side) {
        keep(d, &d->held);
        d->chain = 0;
        d->dropped = 0;
    }
    d->held = *next;
}

static void rotate_last_pair(struct deflation *d)
{
    struct entry *last = &d->cluster[--d->depth];
    d->most_dropped = ts_larger(d->most_dropped, rotate_and_measure(d, last - 1, last));
    last[-1] = *last;
}

static void end_cluster(struct deflation *d)
{
    while (d->depth > 1)
        rotate_last_pair(d);
    if (d->depth > 0)
        add_to_chain(d, &d->cluster[0]);
    d->cluster_size = d->depth = 0;
}

static void add_to_cluster(struct deflation *d, const struct entry *next)
{
    if (next->value - d->cluster_start > 2 * d->tolerance * scale_of(d, next->value))
        end_cluster(d);
    if (d->depth == 0)
        d->cluster_start = next->value;
    d->cluster[d->depth++] = *next;
    for (int64_t carry = ++d->cluster_size; carry % 2 == 0; carry /= 2)
        rotate_last_pair(d);
}

/* z is the last row of the first child and the first row of the second. */
static inline struct entry entry_at(const struct deflation *d, int64_t i)
{
    const struct ts_spectrum *s = &d->f->sorted;
    if (i < d->node->middle)
        return (struct entry){s->value[i],  s->first[i], 0, d->factor[0] * s->last[i],
                              s->column[i], TS_FIRST};
    return (struct entry){s->value[i],  0,        s->last[i], d->factor[1] * s->first[i],
                          s->column[i], TS_SECOND};
}

/* Adds the weights of a child's poles, and finds their largest magnitude. */
static double child_weight(struct deflation *d, int child)
{
    const struct ts_spectrum *s = &d->f->sorted;
    const double *row = child ? s->first : s->last;
    const int64_t first = child ? d->node->middle : d->node->first;
    const int64_t end = child ? d->node->end : d->node->middle;
    double square = 0;
    for (int64_t i = first; i < end; i++)
        square += row[i] * row[i];
    if (first < end)
        d->largest = ts_larger(d->largest, ts_larger(-s->value[first], s->value[end - 1]));
    return d->rho * d->factor[child] * d->factor[child] * square;
}

static double exact_strength(const struct deflation *d)
{
    double strength = 0;
    for (int64_t i = d->node->first; i < d->node->end; i++) {
        const struct entry entry = entry_at(d, i);
        strength += d->rho * entry.z * entry.z / scale_of(d, entry.value);
    }
    return strength;
}

static void measure(struct deflation *d)
{
    /* A root may lie within eps^3 least / strength of its pole, which must not underflow. */
    static const double headroom = 0x1p690;
    d->least = ts_larger(d->node->least_scale, d->singular ? least_singular_scale : TS_LEAST_SCALE);
    d->largest = ts_smaller(0.5, SLACK * d->least);
    const double weight = child_weight(d, 0) + child_weight(d, 1);
    d->largest = ts_larger(d->largest, d->singular ? sqrt(weight) : weight);
    if (d->singular) {
        d->cost = 1 / (d->tolerance * d->tolerance);
        return;
    }
    while (weight / d->least > headroom * d->least && exact_strength(d) > headroom * d->least)
        d->least *= 0x1p16;
    d->cost =
        d->rho * ts_smaller(weight / scale_of(d, 0), 1) / (d->drop_tolerance * d->drop_tolerance);
}

/* Each z may use up a share of what is left, so that a few large ones do not crowd out the rest.
 * Those that cost less than `trifle` are not counted. */
static bool drop_z(struct deflation *d, const struct entry *entry, double trifle)
{
    const double cost = d->cost * entry->z * entry->z;
    double scale = scale_of(d, entry->value);
    if (d->singular)
        scale *= scale;
    if (cost <= trifle * scale)
        return true;
    if (ALLOWANCE * cost > d->allowance * scale)
        return false;
    d->allowance -= cost / scale;
    d->lost_weight =
        ts_larger(d->lost_weight, d->rho * entry->z * entry->z / own_scale(d, entry->value));
    return true;
}

/* The least pole but the first, and the least z of the first, in a merge of singular values. */
static double singular_floor(const struct deflation *d)
{
    return DBL_EPSILON / 8 * ts_smaller(d->least, d->largest);
}

/* Each child's null vector comes first in it. A rotation leaves one to the node, and the other
 * becomes the pole 0. Returns where the other columns of the second child start. */
static int64_t join_null_vectors(struct deflation *d)
{
    struct entry zero = entry_at(d, d->node->first);
    zero.z = copysign(ts_larger(fabs(zero.z), singular_floor(d)), zero.z);
    const bool both = ts_has_null_vector(&d->f->matrix, d->node);
    if (both) {
        const struct entry second = entry_at(d, d->node->middle);
        rotate(d, &second, &zero);
    }
    zero.value = 0;
    keep(d, &zero);
    return d->node->middle + both;
}

static void sift(struct deflation *d)
{
    const struct ts_node *node = d->node;
    const double *value = d->f->sorted.value;
    const double trifle = 1 / (double)ts_node_size(node);
    measure(d);
    const double floor = d->singular ? singular_floor(d) : -INFINITY;
    int64_t left = node->first + d->singular;
    int64_t right = d->singular ? join_null_vectors(d) : node->middle;
    while (left < node->middle || right < node->end) {
        const bool from_left =
            right == node->end || (left < node->middle && value[left] <= value[right]);
        struct entry next = entry_at(d, from_left ? left : right);
        left += from_left;
        right += !from_left;
        if (drop_z(d, &next, trifle)) {
            set_aside(d, &next);
        } else {
            next.value = ts_larger(next.value, floor);
            add_to_cluster(d, &next);
        }
    }
    end_cluster(d);
    if (d->held.side)
        keep(d, &d->held);
}

/* Dropping z_i loses the entry rho z_i z_j beside each pole j that stays. */
static double largest_lost_entry(const struct deflation *d)
{
    const double *weight = d->f->weight + d->node->first;
    double heaviest = 0;
    for (int64_t j = 0; d->lost_weight > 0 && j < d->record.count; j++)
        heaviest = ts_larger(heaviest, weight[j] / own_scale(d, d->record.pole[j]));
    return ts_larger(d->lost_entry, sqrt(d->lost_weight * heaviest));
}

/* Rounding the squares moves each value by less than half an ulp, and keeps them apart. */
static void square_poles(struct deflation *d)
{
    for (int64_t i = 0; i < d->record.count; i++)
        d->record.pole[i] *= d->record.pole[i];
    d->least *= d->least;
    d->largest *= d->largest;
}

/* Whether the last root is sure to lie within `reach` of the last pole. */
static bool root_within(const double *pole, const double *weight, int64_t count, double reach)
{
    double sum[2] = {count % 2 ? weight[count - 1] / reach : 0, 0};
    for (int64_t i = 0; i + 1 < count; i += 2)
        for (int k = 0; k < 2; k++)
            sum[k] += weight[i + k] / ((pole[count - 1] - pole[i + k]) + reach);
    return sum[0] + sum[1] < 1 - DBL_EPSILON * (double)count;
}

/* A pole of weight zero, more than twice as far beyond the last one as the last root can be, makes
 * that root like any other. In a wide box it would meet every pole term by term, so a near place is
 * tried first. */
static void add_phantom(const struct deflation *d)
{
    enum { NEIGHBOURS = 4, TRIES = 3, WIDENING = 16 };
    const int64_t count = d->record.count;
    const double *weight = d->f->weight + d->node->first;
    double *pole = d->record.pole;
    const double least = usual_tolerance * scale_of(d, pole[count - 1]);
    double reach = least;
    for (int64_t i = 0; i < count; i++)
        reach += weight[i];
    double near =
        count / 8 > NEIGHBOURS ? least + (pole[count - 1] - pole[count - 1 - NEIGHBOURS]) : reach;
    for (int k = 0; k < TRIES && near < reach; k++, near *= WIDENING)
        if (root_within(pole, weight, count, near))
            reach = near;
    pole[count] = pole[count - 1] + 3 * reach;
}

static void *copied(char **cursor, const void *from, int64_t count, size_t size)
{
    return memcpy(ts_carve(cursor, count, size), from, (size_t)count * size);
}

static tristar_status preserve(struct ts_record *r, struct ts_arena *arena)
{
    const int64_t bytes = r->rotation_count * (int64_t)sizeof *r->rotations +
                          (6 * r->count + 1) * (int64_t)sizeof(double) + r->count;
    char *cursor = ts_arena_alloc(arena, bytes, 1);
    if (!cursor)
        return TRISTAR_ERROR_MEMORY;
    r->rotations = copied(&cursor, r->rotations, r->rotation_count, sizeof *r->rotations);
    r->pole = copied(&cursor, r->pole, r->count + 1, sizeof *r->pole);
    r->z = copied(&cursor, r->z, r->count, sizeof *r->z);
    r->base = ts_carve(&cursor, r->count, sizeof *r->base);
    r->offset = ts_carve(&cursor, r->count, sizeof *r->offset);
    r->scale = ts_carve(&cursor, r->count, sizeof *r->scale);
    r->column = copied(&cursor, r->column, r->count, sizeof *r->column);
    r->side = copied(&cursor, r->side, r->count, sizeof *r->side);
    return TRISTAR_OK;
}

tristar_status ts_deflate(const struct ts_factoring *f, struct ts_node *node,
                          struct ts_arena *arena)
{
    const int64_t first = node->first;
    struct entry cluster[64];
    struct deflation d = {
        .f = f,
        .node = node,
        .record = {.rotations = f->scratch.rotations ? f->scratch.rotations + first : NULL,
                   .pole = f->scratch.pole + 2 * first,
                   .z = f->scratch.z + first,
                   .base = f->scratch.base + first,
                   .offset = f->scratch.offset + first,
                   .scale = f->scratch.scale + first,
                   .column = f->scratch.column + first,
                   .side = f->scratch.side + first},
        .back = node->end,
        .singular = f->matrix.structure == TS_BIDIAGONAL && node->kind == TS_NODE_MERGE,
        .rho = node->rho,
        .factor = {node->factor[0], node->factor[1]},
        .tolerance = usual_tolerance * ts_error_share(f->factorization),
        .allowance = ALLOWANCE,
        .cluster = cluster,
    };
    d.drop_tolerance = d.tolerance * (f->keeps_tails && !d.singular ? tail_share : 1);
    sift(&d);
    node->residual = sqrt(d.most_dropped);
    node->lost_entry = f->scaled_value ? largest_lost_entry(&d) : 0;
    if (d.record.count == 0)
        return TRISTAR_OK;
    if (d.singular)
        square_poles(&d);
    add_phantom(&d);
    if (f->keep_records)
        TS_TRY(preserve(&d.record, arena));
    node->record = d.record;
    return TRISTAR_OK;
}
