#include "fmm/field.h"

#include <math.h>
#include <string.h>

tristar_status ts_field_create(struct ts_field *field, const struct ts_kernels *kernels,
                               const double *pole, int64_t count, int64_t threshold)
{
    *field = (struct ts_field){.kernels = kernels};
    const tristar_status status = ts_fmm_tree_build(&field->tree, pole, count, threshold);
    const int64_t boxes = field->tree.box_count;
    if (status != TRISTAR_OK || boxes == 1)
        return status;
    const size_t per_box = (1 + TS_CHANNELS) * sizeof(double[TS_ORDER]) + 1;
    if (!ts_block_acquire(&field->storage, boxes, per_box, 0)) {
        ts_fmm_tree_free(&field->tree);
        return TRISTAR_ERROR_MEMORY;
    }
    char *cursor = field->storage.start;
    field->moments[0] = ts_carve(&cursor, boxes * TS_CHANNELS, sizeof(double[TS_ORDER]));
    field->moments[1] = ts_carve(&cursor, boxes, sizeof(double[TS_ORDER]));
    field->charged = memset(cursor, 0, (size_t)boxes);
    return TRISTAR_OK;
}

void ts_field_free(struct ts_field *field)
{
    ts_fmm_tree_free(&field->tree);
    ts_block_release(&field->storage);
}

static double *moments_of(const struct ts_field *field, const struct ts_sources *sources,
                          int64_t box)
{
    return field->moments[sources->pass % 2] + box * sources->channels * TS_ORDER;
}

/* The nodes of both children move up at once. */
static void gather_children(const struct ts_field *field, const struct ts_sources *sources,
                            const struct ts_box *box, double *moments)
{
    double base[2][TS_ORDER];
    double offset[2][TS_ORDER];
    double charges[TS_CHANNELS][2][TS_ORDER];
    for (int64_t side = 0; side < 2; side++) {
        ts_box_nodes_into(&field->tree.boxes[box->child + side], base[side], offset[side]);
        for (int64_t c = 0; c < sources->channels; c++)
            memcpy(charges[c][side], moments_of(field, sources, box->child + side) + c * TS_ORDER,
                   sizeof charges[c][side]);
    }
    field->kernels->anterpolate(
        box->interval,
        &(struct ts_points){(int64_t)2 * TS_ORDER, (double *)base, (double *)offset, NULL},
        &(struct ts_charges){{(double *)charges[0], (double *)charges[1], (double *)charges[2]}},
        sources->channels, moments);
}

struct descent {
    const struct ts_field *field;
    const struct ts_sources *sources;
    struct ts_range range;
    ts_leaf_visitor visit;
    void *state;
};

static void charge(const void *state, int64_t index)
{
    const struct ts_field *field = ((const struct descent *)state)->field;
    const struct ts_sources *sources = ((const struct descent *)state)->sources;
    const struct ts_box *box = &field->tree.boxes[index];
    const double *pole = field->tree.pole + box->first;
    double *moments = moments_of(field, sources, index);
    if (box->child) {
        gather_children(field, sources, box, moments);
    } else if (!sources->charges.channel[0]) {
        const struct ts_points own = ts_points_slice(sources->points, box->first, box->end);
        field->kernels->integrate(box->interval, pole, &own, moments);
    } else {
        const struct ts_points points =
            sources->points ? ts_points_slice(sources->points, box->first, box->end)
                            : (struct ts_points){box->end - box->first, pole, NULL, NULL};
        const struct ts_charges own = ts_charges_from(&sources->charges, box->first);
        field->kernels->anterpolate(box->interval, &points, &own, sources->channels, moments);
    }
}

void ts_field_charge(const struct ts_field *field, const struct ts_sources *sources,
                     struct ts_range range)
{
    const struct descent state = {.field = field, .sources = sources};
    ts_fmm_tree_ascend(&field->tree,
                       &(struct ts_ascent){field->charged, sources->pass, charge, &state}, range);
}

static void take_whole_part(double *values)
{
    const double whole = trunc(values[0]);
    for (int k = 0; k < TS_ORDER; k++)
        values[k] -= whole;
    values[TS_EXPANSION] += whole;
}

static void sum_far_field(const struct descent *descent, const struct ts_box *box,
                          const struct ts_box *parent, const double *inherited, double *values)
{
    const struct ts_field *field = descent->field;
    const struct ts_sources *sources = descent->sources;
    if (inherited) {
        double *const sums[] = {values, values + TS_ORDER, values + TS_ORDER + TS_ORDER};
        struct ts_box_nodes storage;
        const struct ts_points nodes = ts_box_nodes(box, &storage);
        field->kernels->interpolate(parent->interval, inherited, sources->channels, &nodes, sums);
        values[TS_EXPANSION] = inherited[TS_EXPANSION];
    } else {
        memset(values, 0, (TS_EXPANSION + 1) * sizeof *values);
    }
    for (int64_t i = box->far.first; i < box->far.end; i++) {
        const int64_t source = field->tree.far[i];
        field->kernels->translate(field->tree.boxes[source].interval,
                                  moments_of(field, sources, source), sources->channels,
                                  box->interval, values);
        if (!sources->charges.channel[0] && fabs(values[0]) > 2)
            take_whole_part(values);
    }
    for (int64_t c = 0; c < sources->channels; c++)
        field->kernels->series(values + c * TS_ORDER);
}

static void descend(const struct descent *descent, const struct ts_box *box,
                    const struct ts_box *parent, const double *inherited)
{
    if (!ts_box_meets(box, descent->range))
        return;
    const struct ts_field *field = descent->field;
    _Alignas(TS_CACHE_LINE) double values[TS_EXPANSION + 1];
    const double *far = inherited || box->far.end > box->far.first ? values : NULL;
    if (far)
        sum_far_field(descent, box, parent, inherited, values);
    if (box->child) {
        descend(descent, &field->tree.boxes[box->child], box, far);
        descend(descent, &field->tree.boxes[box->child + 1], box, far);
    } else {
        descent->visit(descent->state, box, far);
    }
}

void ts_field_visit(const struct ts_field *field, const struct ts_sources *sources,
                    struct ts_range range, ts_leaf_visitor visit, void *state)
{
    const struct descent descent = {field, sources, range, visit, state};
    descend(&descent, &field->tree.boxes[0], NULL, NULL);
}

void ts_field_narrow(const struct ts_field *field, const double *charge, const struct ts_box *leaf,
                     const double *far, struct ts_range roots, struct ts_narrowed *narrowed)
{
    enum { LEAST_MOVED = 32 };
    const double *pole = field->tree.pole;
    const struct ts_box box = {
        .interval = {pole[roots.first], (pole[roots.end] - pole[roots.first]) / 2}};
    narrowed->far = far;
    narrowed->interval = leaf->interval;
    narrowed->near = field->tree.near + leaf->near.first;
    narrowed->near_count = leaf->near.end - leaf->near.first;
    /* The box must be wide enough for its surroundings to be measured in doubles. */
    if (narrowed->near_count > 1 ||
        box.interval.radius < TS_TAME_DISTANCE + 0x1p-40 * fabs(box.interval.base))
        return;
    const struct ts_range all = narrowed->near[0];
    const double reach = TS_SEPARATION * box.interval.radius;
    const struct ts_range kept = {
        all.first +
            ts_count_up_to(pole + all.first, roots.first - all.first, pole[roots.first] - reach),
        roots.end + ts_count_up_to(pole + roots.end, all.end - roots.end, pole[roots.end] + reach)};
    if ((kept.first - all.first) + (all.end - kept.end) < LEAST_MOVED)
        return;
    struct ts_box_nodes storage;
    const struct ts_range moved[] = {{all.first, kept.first}, {kept.end, all.end}};
    const struct ts_near_field near = {
        {.base = pole}, ts_box_nodes(&box, &storage), {{charge}}, moved, 2, true};
    double *const values = narrowed->series;
    if (far)
        field->kernels->interpolate(leaf->interval, far, 1, &near.targets, &values);
    else
        memset(values, 0, sizeof narrowed->series);
    field->kernels->linear_sums(&near, 1, &values);
    field->kernels->series(values);
    narrowed->far = values;
    narrowed->interval = box.interval;
    narrowed->range = kept;
    narrowed->near = &narrowed->range;
}
