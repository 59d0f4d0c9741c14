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
    return (double *)field->moments.start + box * TS_EXPANSION;
}

static struct ts_charges node_charges(const struct ts_field *field, int64_t box)
{
    const double *first = moments_of(field, box);
    const double *second = first + TS_ORDER;
    return (struct ts_charges){{first, second, second + TS_ORDER}};
}

/* Exactly one of `charges` and `roots` is given. Nothing is far from the top box. */
static void charge(struct ts_field *field, const struct ts_charges *charges,
                   const struct ts_points *roots)
{
    field->logarithmic = !charges;
    for (int64_t b = field->tree.box_count - 1; b > 0; b--) {
        const struct ts_box *box = &field->tree.boxes[b];
        const double *pole = field->tree.pole + box->first;
        double *moments = memset(moments_of(field, b), 0, TS_EXPANSION * sizeof(double));
        if (box->child) {
            for (int64_t child = box->child; child < box->child + 2; child++) {
                struct ts_box_nodes storage;
                const struct ts_points nodes = ts_box_nodes(&field->tree.boxes[child], &storage);
                const struct ts_charges own = node_charges(field, child);
                field->kernels->anterpolate(box->interval, &nodes, &own, moments);
            }
        } else if (charges) {
            const struct ts_points poles = {box->end - box->first, pole, NULL, NULL};
            const struct ts_charges own = ts_charges_from(charges, box->first);
            field->kernels->anterpolate(box->interval, &poles, &own, moments);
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

static void descend(const struct descent *descent, const struct ts_box *box,
                    const struct ts_box *parent, const double *inherited)
{
    if (box->end <= descent->range.first || box->first >= descent->range.end ||
        (!box->child && box->first < descent->range.first))
        return;
    const struct ts_field *field = descent->field;
    double values[TS_EXPANSION + 1] = {0};
    const double *far = inherited || box->far.end > box->far.first ? values : NULL;
    if (far) {
        double *const sums[TS_CHANNELS] = {values, values + TS_ORDER, values + TS_ORDER + TS_ORDER};
        struct ts_box_nodes target_storage;
        const struct ts_points targets = ts_box_nodes(box, &target_storage);
        if (inherited) {
            field->kernels->interpolate(parent->interval, inherited, &targets, sums);
            values[TS_EXPANSION] = inherited[TS_EXPANSION];
        }
        for (int64_t i = box->far.first; i < box->far.end; i++) {
            const int64_t source = field->tree.far[i];
            struct ts_box_nodes storage;
            const struct ts_points sources = ts_box_nodes(&field->tree.boxes[source], &storage);
            const struct ts_charges charges = node_charges(field, source);
            field->kernels->sums(&sources, &charges, &targets, sums);
            if (field->logarithmic && fabs(values[0]) > 2)
                take_whole_part(values);
        }
    }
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
