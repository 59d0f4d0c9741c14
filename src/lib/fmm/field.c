#include "fmm/field.h"

#include <math.h>
#include <string.h>

static int channels_of(int pass)
{
    return pass == TS_FIELD_PASSES - 1 ? TS_CHANNELS : 1;
}

tristar_status ts_field_create(struct ts_field *field, const struct ts_kernels *kernels,
                               const double *pole, int64_t count, int64_t threshold)
{
    *field = (struct ts_field){.kernels = kernels};
    const tristar_status status = ts_fmm_tree_build(&field->tree, pole, count, threshold);
    const int64_t boxes = field->tree.box_count;
    if (status != TRISTAR_OK || boxes == 1)
        return status;
    const size_t per_box = (TS_FIELD_PASSES - 1 + TS_CHANNELS) * sizeof(double[TS_ORDER]) + 1;
    if (!ts_block_acquire(&field->storage, boxes, per_box, 0)) {
        ts_fmm_tree_free(&field->tree);
        return TRISTAR_ERROR_MEMORY;
    }
    char *cursor = field->storage.start;
    for (int pass = 0; pass < TS_FIELD_PASSES; pass++)
        field->moments[pass] =
            ts_carve(&cursor, boxes * channels_of(pass), sizeof(double[TS_ORDER]));
    field->charged = memset(cursor, 0, (size_t)boxes);
    return TRISTAR_OK;
}

void ts_field_free(struct ts_field *field)
{
    ts_fmm_tree_free(&field->tree);
    ts_block_release(&field->storage);
}

static double *moments_of(const struct ts_field *field, int pass, int64_t box)
{
    return field->moments[pass] + box * channels_of(pass) * TS_ORDER;
}

/* The nodes of both children move up at once. */
static void gather_children(const struct ts_field *field, int pass, const struct ts_box *box,
                            double *moments)
{
    double base[2][TS_ORDER];
    double offset[2][TS_ORDER];
    double charges[TS_CHANNELS][2][TS_ORDER];
    for (int64_t side = 0; side < 2; side++) {
        ts_box_nodes_into(&field->tree.boxes[box->child + side], base[side], offset[side]);
        for (int64_t c = 0; c < channels_of(pass); c++)
            memcpy(charges[c][side], moments_of(field, pass, box->child + side) + c * TS_ORDER,
                   sizeof charges[c][side]);
    }
    field->kernels->anterpolate(
        box->interval,
        &(struct ts_points){(int64_t)2 * TS_ORDER, (double *)base, (double *)offset, NULL},
        &(struct ts_charges){{(double *)charges[0], (double *)charges[1], (double *)charges[2]}},
        channels_of(pass), moments);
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
    const int pass = sources->pass;
    const double *pole = field->tree.pole + box->first;
    double *moments = moments_of(field, pass, index);
    if (box->child) {
        gather_children(field, pass, box, moments);
    } else if (sources->roots) {
        const struct ts_points own = ts_points_slice(sources->roots, box->first, box->end);
        field->kernels->integrate(box->interval, pole, &own, moments);
    } else {
        const struct ts_points poles = {box->end - box->first, pole, NULL, NULL};
        const struct ts_charges own = ts_charges_from(&sources->charges, box->first);
        field->kernels->anterpolate(box->interval, &poles, &own, channels_of(pass), moments);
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
    const int pass = descent->sources->pass;
    if (inherited) {
        double *const sums[] = {values, values + TS_ORDER, values + TS_ORDER + TS_ORDER};
        struct ts_box_nodes storage;
        const struct ts_points nodes = ts_box_nodes(box, &storage);
        field->kernels->interpolate(parent->interval, inherited, channels_of(pass), &nodes, sums);
        values[TS_EXPANSION] = inherited[TS_EXPANSION];
    } else {
        memset(values, 0, (TS_EXPANSION + 1) * sizeof *values);
    }
    for (int64_t i = box->far.first; i < box->far.end; i++) {
        const int64_t source = field->tree.far[i];
        field->kernels->translate(field->tree.boxes[source].interval,
                                  moments_of(field, pass, source), channels_of(pass), box->interval,
                                  values);
        if (descent->sources->roots && fabs(values[0]) > 2)
            take_whole_part(values);
    }
    for (int64_t c = 0; c < channels_of(pass); c++)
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
