#include "fmm/product.h"

#include "kernels/multiply.h"

#include <stdlib.h>

enum { CHUNK = TS_MAX_WIDTH };

struct node_columns {
    double *at[TS_ORDER];
};

static struct node_columns columns_at(double *storage, int64_t height)
{
    struct node_columns columns;
    for (int64_t k = 0; k < TS_ORDER; k++)
        columns.at[k] = storage + k * height;
    return columns;
}

static struct node_columns moments_of(const struct ts_fmm_product *product, int64_t box)
{
    return columns_at((double *)product->moments.start + box * TS_ORDER * product->stride,
                      product->stride);
}

/* Moves the charges of some points of a box to its nodes. */
static void anterpolate(const struct ts_fmm_product *product, int64_t box,
                        const struct ts_points *points, double *const *in, bool add)
{
    const struct node_columns moments = moments_of(product, box);
    for (int64_t first = 0; first < points->count; first += CHUNK) {
        const struct ts_points some =
            ts_points_slice(points, first, ts_min(first + CHUNK, points->count));
        double basis[CHUNK * TS_ORDER];
        product->kernels->lagrange(product->tree->boxes[box].interval, &some, basis);
        ts_multiply(product->kernels,
                    &(struct ts_multiplication){.height = product->height,
                                                .width = TS_ORDER,
                                                .stored_count = some.count,
                                                .stored_ld = TS_ORDER,
                                                .stored_in = in + first,
                                                .stored = basis,
                                                .start = add || first > 0 ? moments.at : NULL,
                                                .out = moments.at});
    }
}

tristar_status ts_fmm_product_create(struct ts_fmm_product *product)
{
    const int64_t boxes = product->tree->box_count;
    const size_t per_box = (size_t)product->stride * sizeof(double[TS_ORDER]);
    if (boxes == 1)
        return TRISTAR_OK;
    if (!ts_block_acquire(&product->moments, boxes, per_box + 1, 0))
        return TRISTAR_ERROR_MEMORY;
    product->charged =
        memset((char *)product->moments.start + (size_t)boxes * per_box, 0, (size_t)boxes);
    return TRISTAR_OK;
}

static void charge(const void *state, int64_t index)
{
    const struct ts_fmm_product *product = state;
    const struct ts_box *box = &product->tree->boxes[index];
    if (!box->child) {
        const struct ts_points own = ts_points_slice(&product->sources, box->first, box->end);
        anterpolate(product, index, &own, product->columns + box->first, false);
        return;
    }
    for (int64_t child = box->child; child < box->child + 2; child++) {
        struct ts_box_nodes storage;
        const struct ts_points nodes = ts_box_nodes(&product->tree->boxes[child], &storage);
        const struct node_columns in = moments_of(product, child);
        anterpolate(product, index, &nodes, in.at, child > box->child);
    }
}

void ts_fmm_product_charge(const struct ts_fmm_product *product, struct ts_range range)
{
    ts_fmm_tree_ascend(product->tree, &(struct ts_ascent){product->charged, 0, charge, product},
                       range);
}

void ts_fmm_product_free(struct ts_fmm_product *product)
{
    ts_block_release(&product->moments);
}

/* Where a sum is being formed. `start` is NULL until `out` holds something. */
struct destination {
    struct ts_points targets;
    double sign;
    double *const *start;
    double *const *out;
};

static void add_points(const struct ts_fmm_product *product, const struct ts_points *sources,
                       double *const *in, struct destination *to)
{
    ts_multiply(product->kernels, &(struct ts_multiplication){.height = product->height,
                                                              .width = to->targets.count,
                                                              .sources = *sources,
                                                              .targets = to->targets,
                                                              .sign = to->sign,
                                                              .in = in,
                                                              .start = to->start,
                                                              .out = to->out});
    to->start = to->out;
}

static void add_near(const struct ts_fmm_product *product, struct ts_range range,
                     struct destination *to)
{
    if (range.first < range.end) {
        const struct ts_points sources = ts_points_slice(&product->sources, range.first, range.end);
        add_points(product, &sources, product->columns + range.first, to);
    }
}

static void add_far(const struct ts_fmm_product *product, int64_t box, struct destination *to)
{
    struct ts_box_nodes storage;
    const struct ts_points nodes = ts_box_nodes(&product->tree->boxes[box], &storage);
    const struct node_columns moments = moments_of(product, box);
    add_points(product, &nodes, moments.at, to);
}

/* Starts the sum with the values at the nodes of `box`. */
static void interpolate(const struct ts_fmm_product *product, const struct ts_box *box,
                        double *const *values, struct destination *to)
{
    for (int64_t first = 0; first < to->targets.count; first += CHUNK) {
        const struct ts_points some =
            ts_points_slice(&to->targets, first, ts_min(first + CHUNK, to->targets.count));
        double basis[CHUNK][TS_ORDER];
        double transposed[TS_ORDER * CHUNK];
        const double *rows[CHUNK];
        product->kernels->lagrange(box->interval, &some, basis[0]);
        for (int64_t i = 0; i < some.count; i++)
            rows[i] = basis[i];
        product->kernels->transpose(TS_ORDER, some.count, rows, transposed, CHUNK);
        ts_multiply(product->kernels, &(struct ts_multiplication){.height = product->height,
                                                                  .width = some.count,
                                                                  .stored_count = TS_ORDER,
                                                                  .stored_ld = CHUNK,
                                                                  .stored_in = values,
                                                                  .stored = transposed,
                                                                  .out = to->out + first});
    }
    to->start = to->out;
}

/* `stack` has room for the values of this box and of one box on each level below. */
static void descend(const struct ts_fmm_product *product, const struct ts_box *box,
                    const struct ts_box *parent, double *const *inherited, double *stack,
                    const struct destination *whole, struct ts_range range)
{
    if (!ts_box_meets(box, range))
        return;
    struct ts_box_nodes storage;
    const struct node_columns values = columns_at(stack, product->height);
    struct destination local = {ts_box_nodes(box, &storage), whole->sign, NULL, values.at};
    if (inherited)
        interpolate(product, parent, inherited, &local);
    for (int64_t i = box->far.first; i < box->far.end; i++)
        add_far(product, product->tree->far[i], &local);
    if (box->child) {
        for (int64_t child = box->child; child < box->child + 2; child++)
            descend(product, &product->tree->boxes[child], box, local.start,
                    stack + TS_ORDER * product->height, whole, range);
        return;
    }
    struct destination leaf = {ts_points_slice(&whole->targets, box->first, box->end), whole->sign,
                               NULL, whole->out + box->first};
    if (local.start)
        interpolate(product, box, local.start, &leaf);
    for (int64_t i = box->near.first; i < box->near.end; i++)
        add_near(product, product->tree->near[i], &leaf);
}

tristar_status ts_fmm_product_apply(const struct ts_fmm_product *product,
                                    const struct ts_points *targets, double sign,
                                    struct ts_range range, double *const *out)
{
    double *stack = ts_alloc(product->tree->levels * TS_ORDER * product->height, sizeof *stack);
    if (!stack)
        return TRISTAR_ERROR_MEMORY;
    const struct destination whole = {*targets, sign, NULL, out};
    descend(product, &product->tree->boxes[0], NULL, NULL, stack, &whole, range);
    free(stack);
    return TRISTAR_OK;
}

static void add_outside(const struct ts_fmm_product *product, int64_t index, struct ts_range range,
                        struct destination *to)
{
    const struct ts_box *box = &product->tree->boxes[index];
    if (box->first >= range.first && box->end <= range.end)
        return;
    const double *pole = product->tree->pole;
    const double distance =
        ts_larger(pole[box->first] - pole[range.end], pole[range.first] - pole[box->end]);
    if (box->end - box->first > TS_ORDER && ts_well_separated(box->interval.radius, distance)) {
        add_far(product, index, to);
    } else if (box->child) {
        add_outside(product, box->child, range, to);
        add_outside(product, box->child + 1, range, to);
    } else {
        add_near(product, (struct ts_range){box->first, ts_min(box->end, range.first)}, to);
        add_near(product, (struct ts_range){ts_max(box->first, range.end), box->end}, to);
    }
}

void ts_fmm_product_add_outside(const struct ts_fmm_product *product, struct ts_range range,
                                const struct ts_points *targets, double *const *out)
{
    struct destination to = {*targets, 1, out, out};
    add_outside(product, 0, range, &to);
}
