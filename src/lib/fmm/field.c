#include "fmm/field.h"

#include <math.h>
#include <string.h>

tristar_status ts_field_create(struct ts_field *field, const struct ts_kernels *kernels,
                               const double *pole, int64_t count, int64_t threshold)
{
    *field = (struct ts_field){.kernels = kernels};
    const tristar_status status = ts_fmm_tree_build(&field->tree, pole, count, threshold);
    if (status != TRISTAR_OK || field->tree.box_count == 1 ||
        ts_block_acquire(&field->moments, field->tree.box_count * TS_EXPANSION, sizeof(double), 0))
        return status;
    ts_fmm_tree_free(&field->tree);
    return TRISTAR_ERROR_MEMORY;
}

void ts_field_free(struct ts_field *field)
{
    ts_fmm_tree_free(&field->tree);
    ts_block_release(&field->moments);
}

static double *moments_of(const struct ts_field *field, int64_t box)
{
    return (double *)field->moments.start + box * field->channels * TS_ORDER;
}

/* The nodes of both children move up at once. */
static void gather_children(const struct ts_field *field, const struct ts_box *box, double *moments)
{
    double base[2][TS_ORDER];
    double offset[2][TS_ORDER];
    double charges[TS_CHANNELS][2][TS_ORDER];
    for (int64_t side = 0; side < 2; side++) {
        ts_box_nodes_into(&field->tree.boxes[box->child + side], base[side], offset[side]);
        for (int64_t c = 0; c < field->channels; c++)
            memcpy(charges[c][side], moments_of(field, box->child + side) + c * TS_ORDER,
                   sizeof charges[c][side]);
    }
    field->kernels->anterpolate(
        box->interval,
        &(struct ts_points){(int64_t)2 * TS_ORDER, (double *)base, (double *)offset, NULL},
        &(struct ts_charges){{(double *)charges[0], (double *)charges[1], (double *)charges[2]}},
        field->channels, moments);
}

/* Exactly one of `charges` and `roots` is given. Nothing is far from the top box. */
static void charge(struct ts_field *field, const struct ts_charges *charges,
                   const struct ts_points *roots)
{
    field->logarithmic = !charges;
    field->channels = charges && charges->channel[1] ? TS_CHANNELS : 1;
    for (int64_t b = field->tree.box_count - 1; b > 0; b--) {
        const struct ts_box *box = &field->tree.boxes[b];
        const double *pole = field->tree.pole + box->first;
        double *moments = moments_of(field, b);
        if (box->child) {
            gather_children(field, box, moments);
        } else if (charges) {
            const struct ts_points poles = {box->end - box->first, pole, NULL, NULL};
            const struct ts_charges own = ts_charges_from(charges, box->first);
            field->kernels->anterpolate(box->interval, &poles, &own, field->channels, moments);
        } else {
            const struct ts_points own = ts_points_slice(roots, box->first, box->end);
            field->kernels->integrate(box->interval, pole, &own, moments);
        }
    }
}

void ts_field_charge_poles(struct ts_field *field, const struct ts_charges *charges)
{
    charge(field, charges, NULL);
}

void ts_field_charge_intervals(struct ts_field *field, const struct ts_points *roots)
{
    charge(field, NULL, roots);
}

struct descent {
    const struct ts_field *field;
    struct ts_range range;
    ts_leaf_visitor visit;
    void *state;
};

static void take_whole_part(double *values)
{
    const double whole = trunc(values[0]);
    for (int k = 0; k < TS_ORDER; k++)
        values[k] -= whole;
    values[TS_EXPANSION] += whole;
}

static void sum_far_field(const struct ts_field *field, const struct ts_box *box,
                          const struct ts_box *parent, const double *inherited, double *values)
{
    if (inherited) {
        double *const sums[] = {values, values + TS_ORDER, values + TS_ORDER + TS_ORDER};
        struct ts_box_nodes storage;
        const struct ts_points nodes = ts_box_nodes(box, &storage);
        field->kernels->interpolate(parent->interval, inherited, field->channels, &nodes, sums);
        values[TS_EXPANSION] = inherited[TS_EXPANSION];
    } else {
        memset(values, 0, (TS_EXPANSION + 1) * sizeof *values);
    }
    for (int64_t i = box->far.first; i < box->far.end; i++) {
        const int64_t source = field->tree.far[i];
        field->kernels->translate(field->tree.boxes[source].interval, moments_of(field, source),
                                  field->channels, box->interval, values);
        if (field->logarithmic && fabs(values[0]) > 2)
            take_whole_part(values);
    }
    for (int64_t c = 0; c < field->channels; c++)
        field->kernels->series(values + c * TS_ORDER);
}

static void descend(const struct descent *descent, const struct ts_box *box,
                    const struct ts_box *parent, const double *inherited)
{
    if (box->end <= descent->range.first || box->first >= descent->range.end ||
        (!box->child && box->first < descent->range.first))
        return;
    const struct ts_field *field = descent->field;
    _Alignas(TS_CACHE_LINE) double values[TS_EXPANSION + 1];
    const double *far = inherited || box->far.end > box->far.first ? values : NULL;
    if (far)
        sum_far_field(field, box, parent, inherited, values);
    if (box->child) {
        descend(descent, &field->tree.boxes[box->child], box, far);
        descend(descent, &field->tree.boxes[box->child + 1], box, far);
    } else {
        descent->visit(descent->state, box, far);
    }
}

void ts_field_visit(const struct ts_field *field, struct ts_range range, ts_leaf_visitor visit,
                    void *state)
{
    const struct descent descent = {field, range, visit, state};
    descend(&descent, &field->tree.boxes[0], NULL, NULL);
}
