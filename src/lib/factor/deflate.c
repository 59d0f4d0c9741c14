#include "factor/deflate.h"

#include "base/error.h"

#include <float.h>
#include <math.h>
#include <string.h>

struct entry {
    double value, first, last, z;
    int64_t column;
    uint8_t side;
};

struct deflation {
    const struct ts_factoring *f;
    const struct ts_node *node;
    struct ts_record record;
    int64_t back; /* the latest deflated column in `staged` */
    double rho, tolerance;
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

/* Rotates all of z into `next`, if the off-diagonal entry that this makes is negligible. */
static bool try_rotation(struct deflation *d, struct entry *previous, struct entry *next)
{
    const double gap = next->value - previous->value;
    const double square = previous->z * previous->z + next->z * next->z;
    if (fabs(gap * previous->z * next->z) > d->tolerance * square)
        return false;
    const double length = sqrt(square);
    const double c = next->z / length;
    const double s = previous->z / length;
    const struct entry a = *previous;
    const struct entry b = *next;
    *previous = (struct entry){.value = a.value + gap * s * s,
                               .first = c * a.first - s * b.first,
                               .last = c * a.last - s * b.last,
                               .column = a.column};
    *next = (struct entry){.value = b.value - gap * s * s,
                           .first = s * a.first + c * b.first,
                           .last = s * a.last + c * b.last,
                           .z = length,
                           .column = b.column,
                           .side = a.side | b.side};
    if (d->record.rotations)
        d->record.rotations[d->record.rotation_count++] =
            (struct ts_rotation){a.column, b.column, c, s};
    return true;
}

/* z is the last row of the first child and the first row of the second. */
static struct entry entry_at(const struct deflation *d, int64_t i)
{
    const struct ts_spectrum *s = &d->f->sorted;
    if (i < d->node->middle)
        return (struct entry){s->value[i], s->first[i], 0, s->last[i], s->column[i], TS_FIRST};
    const double z = d->node->coupling < 0 ? -s->first[i] : s->first[i];
    return (struct entry){s->value[i], 0, s->last[i], z, s->column[i], TS_SECOND};
}

/* Sets the tolerance, and returns the size below which an entry of z is negligible. */
static double measure(struct deflation *d)
{
    if (d->rho == 0)
        return INFINITY;
    double square = 0;
    double largest = 0.5; /* blocks are scaled to about 1, and accuracy is normwise */
    for (int64_t i = d->node->first; i < d->node->end; i++) {
        const struct entry entry = entry_at(d, i);
        square += entry.z * entry.z;
        largest = ts_larger(largest, fabs(entry.value));
    }
    d->tolerance = 2 * DBL_EPSILON * ts_larger(largest, d->rho * square);
    return d->tolerance / (d->rho * sqrt(square));
}

static void sift(struct deflation *d)
{
    const struct ts_node *node = d->node;
    const double *value = d->f->sorted.value;
    const double negligible = measure(d);
    struct entry held = {0};
    for (int64_t left = node->first, right = node->middle;
         left < node->middle || right < node->end;) {
        const bool from_left =
            right == node->end || (left < node->middle && value[left] <= value[right]);
        struct entry next = entry_at(d, from_left ? left : right);
        left += from_left;
        right += !from_left;
        if (fabs(next.z) <= negligible) {
            set_aside(d, &next);
            continue;
        }
        if (held.side && try_rotation(d, &held, &next))
            set_aside(d, &held);
        else if (held.side)
            keep(d, &held);
        held = next;
    }
    if (held.side)
        keep(d, &held);
}

/* A pole of weight zero, more than twice as far beyond the last one as the last root can be,
 * makes that root like any other. */
static void add_phantom(const struct deflation *d)
{
    const int64_t count = d->record.count;
    double reach = d->tolerance;
    for (int64_t i = 0; i < count; i++)
        reach += d->f->weight[d->node->first + i];
    d->record.pole[count] = d->record.pole[count - 1] + 3 * reach;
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
    struct deflation d = {
        .f = f,
        .node = node,
        .record = {.rotations = f->keep_records ? f->scratch.rotations + first : NULL,
                   .pole = f->scratch.pole + 2 * first,
                   .z = f->scratch.z + first,
                   .base = f->scratch.base + first,
                   .offset = f->scratch.offset + first,
                   .scale = f->scratch.scale + first,
                   .column = f->scratch.column + first,
                   .side = f->scratch.side + first},
        .back = node->end,
        .rho = fabs(node->coupling),
    };
    sift(&d);
    if (d.record.count == 0)
        return TRISTAR_OK;
    add_phantom(&d);
    if (d.record.rotations)
        TS_TRY(preserve(&d.record, arena));
    node->record = d.record;
    return TRISTAR_OK;
}
