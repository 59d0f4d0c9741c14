#include "factor/deflate.h"

#include "base/error.h"
#include "factor/scale.h"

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

/* Rounding errors and dropped entries add up along a sequence of rotations, so it ends here. */
enum { MOST_ROTATIONS = 8 };

/* No filled run tells apart two vectors whose values are closer than their scale over this. */
enum { RESOLVED = 64 };

static void stage(const struct ts_spectrum *staged, int64_t i, const struct ts_pole *entry)
{
    staged->value[i] = entry->value;
    staged->first[i] = entry->first;
    staged->last[i] = entry->last;
    staged->column[i] = entry->column;
}

/* Deflated columns are staged from the back, so their values fall as the index rises. */
static void set_aside(struct ts_deflation *d, const struct ts_pole *entry)
{
    const struct ts_spectrum *staged = &d->f->staged;
    int64_t i = --d->back;
    for (; i + 1 < d->node->end && staged->value[i + 1] > entry->value; i++)
        ts_spectrum_copy(staged, i, staged, i + 1);
    stage(staged, i, entry);
}

void ts_deflation_keep(struct ts_deflation *d, const struct ts_pole *entry)
{
    const int64_t k = d->record.count++;
    stage(&d->f->staged, d->node->first + k, entry);
    d->f->weight[d->node->first + k] = d->rho * entry->z * entry->z;
    d->record.pole[k] = entry->value;
    d->record.z[k] = entry->z;
    d->record.column[k] = entry->column;
    d->record.side[k] = entry->side;
}

static double scale_of(const struct ts_deflation *d, double value)
{
    return ts_smaller(d->largest, SLACK * ts_larger(fabs(value), d->least));
}

/* Without the slack. No run of filled rows has a lower norm than the second and third. */
static double own_scale(const struct ts_deflation *d, double value)
{
    return ts_larger(fabs(value), ts_larger(d->least, ts_tear_scale(d->node)));
}

double ts_deflation_rotate(struct ts_deflation *d, const struct ts_pole *previous,
                           struct ts_pole *next)
{
    const struct ts_pole a = *previous;
    const struct ts_pole b = *next;
    const double gap = b.value - a.value;
    const double length = sqrt(a.z * a.z + b.z * b.z);
    const double c = b.z / length;
    const double s = a.z / length;
    /* Each value moves from the pole that it is nearer to. */
    const bool swapped = fabs(s) > fabs(c);
    const double lower = a.value + gap * ts_smaller(c * c, s * s);
    const double upper = b.value - gap * ts_smaller(c * c, s * s);
    set_aside(d, &(struct ts_pole){.value = swapped ? upper : lower,
                                   .first = c * a.first - s * b.first,
                                   .last = c * a.last - s * b.last,
                                   .column = a.column});
    *next = (struct ts_pole){.value = swapped ? lower : upper,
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
static double rotate_and_measure(struct ts_deflation *d, const struct ts_pole *previous,
                                 struct ts_pole *next)
{
    const double gap = next->value - previous->value;
    const double entry = fabs(ts_deflation_rotate(d, previous, next));
    const double share = entry / scale_of(d, next->value);
    if (d->f->scaled_value) {
        const double inverse = 1 / own_scale(d, next->value);
        d->lost_entry = ts_larger(d->lost_entry,
                                  entry * inverse * ts_smaller(1, RESOLVED * fabs(gap) * inverse));
    }
    return share * share;
}

/* Poles that are all but equal must not both stay, however many rotations went before. */
static bool may_rotate(const struct ts_deflation *d, const struct ts_pole *a,
                       const struct ts_pole *b)
{
    const double gap = b->value - a->value;
    const double scale = ts_smaller(scale_of(d, a->value), scale_of(d, b->value));
    return gap <= d->tolerance * scale / 2 ||
           (d->rotations < MOST_ROTATIONS &&
            gap * (fabs(a->z * b->z) / (a->z * a->z + b->z * b->z)) <= d->drop_tolerance * scale);
}

static void add_to_sequence(struct ts_deflation *d, struct ts_pole *next)
{
    if (d->held.side && may_rotate(d, &d->held, next)) {
        d->dropped += rotate_and_measure(d, &d->held, next);
        d->most_dropped = ts_larger(d->most_dropped, d->dropped);
        d->rotations++;
    } else if (d->held.side) {
        ts_deflation_keep(d, &d->held);
        d->rotations = 0;
        d->dropped = 0;
    }
    d->held = *next;
}

static void rotate_last_pair(struct ts_deflation *d)
{
    struct ts_pole *last = &d->cluster[--d->depth];
    d->most_dropped = ts_larger(d->most_dropped, rotate_and_measure(d, last - 1, last));
    last[-1] = *last;
}

static void end_cluster(struct ts_deflation *d)
{
    while (d->depth > 1)
        rotate_last_pair(d);
    if (d->depth > 0)
        add_to_sequence(d, &d->cluster[0]);
    d->cluster_size = d->depth = 0;
}

static void add_to_cluster(struct ts_deflation *d, const struct ts_pole *next)
{
    if (next->value - d->cluster_start > 2 * d->tolerance * scale_of(d, next->value))
        end_cluster(d);
    if (d->depth == 0)
        d->cluster_start = next->value;
    d->cluster[d->depth++] = *next;
    for (int64_t carry = ++d->cluster_size; carry % 2 == 0; carry /= 2)
        rotate_last_pair(d);
}

/* Adds the weights of a child's poles, and finds their largest magnitude. */
static double child_weight(struct ts_deflation *d, int child)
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

static double exact_strength(const struct ts_deflation *d)
{
    double strength = 0;
    for (int64_t i = d->node->first; i < d->node->end; i++) {
        const struct ts_pole entry = ts_pole_at(d, i);
        strength += d->rho * entry.z * entry.z / scale_of(d, entry.value);
    }
    return strength;
}

double ts_deflation_weigh(struct ts_deflation *d, double least)
{
    d->least = ts_larger(d->node->least_scale, least);
    d->largest = ts_smaller(0.5, SLACK * d->least);
    return child_weight(d, 0) + child_weight(d, 1);
}

static double cost_of(const struct ts_deflation *d, const struct ts_pole *entry, double scale)
{
    return (d->cost + d->mass_cost * scale) * entry->z * entry->z;
}

/* Each z may use up a share of what is left, so that a few large ones do not crowd out the rest.
 * Those that cost less than `trifle` are not counted. */
static bool drop_z(struct ts_deflation *d, const struct ts_pole *entry, double trifle)
{
    double scale = scale_of(d, entry->value);
    const double cost = cost_of(d, entry, scale);
    if (d->squares)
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

/* The children's next poles. */
struct places {
    int64_t left, right;
};

/* Takes the lower of them, of which there must be one. */
static inline struct ts_pole take_pole(const struct ts_deflation *d, struct places *at)
{
    const double *value = d->f->sorted.value;
    const bool from_left = at->right == d->node->end ||
                           (at->left < d->node->middle && value[at->left] <= value[at->right]);
    return from_left ? ts_pole_at(d, at->left++) : ts_pole_at(d, at->right++);
}

static bool has_poles(const struct ts_deflation *d, struct places at)
{
    return at.left < d->node->middle || at.right < d->node->end;
}

/* Whether two neighbours are sure to be neither a cluster nor rotated. */
static inline bool are_apart(const struct ts_deflation *d, const struct ts_pole *a,
                             const struct ts_pole *b)
{
    const double gap = b->value - a->value;
    const double scale = 2 * scale_of(d, ts_larger(fabs(a->value), fabs(b->value)));
    return gap > d->tolerance * scale &&
           gap * fabs(a->z * b->z) > d->drop_tolerance * scale * (a->z * a->z + b->z * b->z);
}

/* No other core can help with a deflation. So where pole after pole simply stays, this takes the
 * same decisions sooner, with the two pending poles in registers. */
__attribute__((flatten)) static void keep_run(struct ts_deflation *d, struct places *at)
{
    if (d->cluster_size != 1 || !d->held.side || !are_apart(d, &d->held, d->cluster))
        return;
    struct ts_pole held = d->held;
    struct ts_pole latest = d->cluster[0];
    struct places done = *at;
    for (struct places next = done; has_poles(d, next); done = next) {
        const struct ts_pole pole = take_pole(d, &next);
        const double scale = scale_of(d, pole.value);
        if (cost_of(d, &pole, scale) <= (d->squares ? scale * scale : scale) ||
            !are_apart(d, &latest, &pole))
            break;
        ts_deflation_keep(d, &held);
        held = latest;
        latest = pole;
        d->rotations = 0;
        d->dropped = 0;
    }
    *at = done;
    d->held = held;
    d->cluster[0] = latest;
    d->cluster_start = latest.value;
}

void ts_deflation_sift(struct ts_deflation *d, int64_t left, int64_t right)
{
    const double trifle = 1 / (double)ts_node_size(d->node);
    for (struct places at = {left, right}; has_poles(d, at);) {
        struct ts_pole next = take_pole(d, &at);
        if (drop_z(d, &next, trifle)) {
            set_aside(d, &next);
        } else {
            next.value = ts_larger(next.value, d->floor);
            add_to_cluster(d, &next);
            keep_run(d, &at);
        }
    }
    end_cluster(d);
    if (d->held.side)
        ts_deflation_keep(d, &d->held);
}

void ts_deflate_symmetric(struct ts_deflation *d)
{
    /* A root may lie within eps^3 least / strength of its pole, which must not underflow. */
    static const double headroom = 0x1p690;
    const double weight = ts_deflation_weigh(d, TS_LEAST_SCALE);
    d->largest = ts_larger(d->largest, weight);
    while (weight / d->least > headroom * d->least && exact_strength(d) > headroom * d->least)
        d->least *= 0x1p16;
    d->drop_tolerance = d->tolerance * (d->f->keeps_tails ? tail_share : 1);
    d->cost =
        d->rho * ts_smaller(weight / scale_of(d, 0), 1) / (d->drop_tolerance * d->drop_tolerance);
    ts_deflation_sift(d, d->node->first, d->node->middle);
}

/* Of z^T y for a new vector y, `reach` bounds the square. Dropping z_i loses z_i z^T y in B, and
 * the mass pole times as much in A. */
void ts_deflate_pencil(struct ts_deflation *d)
{
    if (d->node->mass_terms == 0) {
        ts_deflate_symmetric(d);
        return;
    }
    const double weight = ts_deflation_weigh(d, TS_LEAST_SCALE);
    const double reach = weight / (1 + weight);
    const double pole = fabs(d->node->mass_pole);
    const double unit = d->rho / (d->tolerance * d->tolerance);
    d->largest = ts_larger(d->largest, pole * reach);
    d->drop_tolerance = d->tolerance;
    d->cost = unit * pole * ts_smaller(pole * reach / scale_of(d, 0), 1);
    d->mass_cost = unit * reach;
    ts_deflation_sift(d, d->node->first, d->node->middle);
}

/* Dropping z_i loses the entry rho z_i z_j beside each pole j that stays. */
static double largest_lost_entry(const struct ts_deflation *d)
{
    const double *weight = d->f->weight + d->node->first;
    double heaviest = 0;
    for (int64_t j = 0; d->lost_weight > 0 && j < d->record.count; j++)
        heaviest = ts_larger(heaviest, weight[j] / own_scale(d, d->record.pole[j]));
    return ts_larger(d->lost_entry, sqrt(d->lost_weight * heaviest));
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
static void add_phantom(struct ts_deflation *d)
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
    d->record.bound = pole;
    d->record.extra = count;
}

/* With p the mass pole, (D + p z z^T) y = x (I + z z^T) y has the secular equation
 * sum z_i^2 / (d_i - x) + 1 / (p - x) = 0. Where p meets a pole, it moves by a rounding error. */
static void add_mass_pole(struct ts_deflation *d)
{
    struct ts_record *r = &d->record;
    double p = d->node->mass_pole;
    const double step = DBL_EPSILON * ts_larger(fabs(p), d->least);
    for (r->extra = 0; r->extra < r->count && r->pole[r->extra] - p < step / 4; r->extra++)
        if (p - r->pole[r->extra] < step / 4)
            p = r->pole[r->extra] + step;
    r->bound = d->f->scratch.bound + 2 * d->node->first;
    double *weight = d->f->bound_weight + 2 * d->node->first;
    for (int64_t i = 0; i < r->count; i++) {
        r->bound[i + (i >= r->extra)] = r->pole[i];
        weight[i + (i >= r->extra)] = d->f->weight[d->node->first + i];
    }
    r->bound[r->extra] = p;
    weight[r->extra] = 1;
}

/* A column whose z is dropped needs no turn. */
static void list_turns(struct ts_deflation *d)
{
    struct ts_record *r = &d->record;
    r->turns = d->f->scratch.turns + d->node->first;
    r->turn_count = r->count + r->rotation_count;
    for (int64_t k = 0; k < r->turn_count; k++) {
        const int64_t column = k < r->count ? r->column[k] : r->rotations[k - r->count].deflated;
        const double *phase = d->f->column_phase + 2 * column;
        r->turns[k] = (struct ts_column_turn){column, phase[0], phase[1]};
    }
}

static void *copied(char **cursor, const void *from, int64_t count, size_t size)
{
    return memcpy(ts_carve(cursor, count, size), from, (size_t)count * size);
}

static tristar_status preserve(struct ts_record *r, struct ts_arena *arena)
{
    const int64_t own_poles = r->bound == r->pole ? 0 : r->count;
    const int64_t bytes = r->rotation_count * (int64_t)sizeof *r->rotations +
                          r->turn_count * (int64_t)sizeof *r->turns +
                          (6 * r->count + 1 + own_poles) * (int64_t)sizeof(double) + r->count;
    char *cursor = ts_arena_alloc(arena, bytes, 1);
    if (!cursor)
        return TRISTAR_ERROR_MEMORY;
    if (r->rotations)
        r->rotations = copied(&cursor, r->rotations, r->rotation_count, sizeof *r->rotations);
    if (r->turns)
        r->turns = copied(&cursor, r->turns, r->turn_count, sizeof *r->turns);
    r->bound = copied(&cursor, r->bound, r->count + 1, sizeof *r->bound);
    r->pole = own_poles ? copied(&cursor, r->pole, own_poles, sizeof *r->pole) : r->bound;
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
    struct ts_pole cluster[64];
    struct ts_deflation d = {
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
        .rho = node->rho,
        .factor = {node->factor[0], node->factor[1]},
        .tolerance = usual_tolerance * ts_error_share(f->factorization),
        .floor = -INFINITY,
        .allowance = ALLOWANCE,
        .cluster = cluster,
    };
    (node->kind == TS_NODE_JOIN ? ts_deflate_symmetric : f->structure->deflate)(&d);
    node->residual = sqrt(d.most_dropped);
    node->lost_entry = f->scaled_value ? largest_lost_entry(&d) : 0;
    if (d.record.count == 0)
        return TRISTAR_OK;
    (node->mass_terms > 0 ? add_mass_pole : add_phantom)(&d);
    if (node->turned)
        list_turns(&d);
    if (f->keep_records)
        TS_TRY(preserve(&d.record, arena));
    node->record = d.record;
    return TRISTAR_OK;
}
