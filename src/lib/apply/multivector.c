#include "apply/multivector.h"

#include "base/error.h"
#include "fmm/product.h"

#include <float.h>
#include <math.h>
#include <string.h>

tristar_status ts_multivector_create(struct ts_multivector *multivector,
                                     const struct ts_application *a)
{
    const int64_t n = a->factorization->n;
    multivector->application = a;
    if (!ts_block_acquire(&multivector->storage, n * (2 * a->height + 3) + a->height,
                          sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    multivector->column = (double **)((double *)multivector->storage.start + 2 * n * a->height);
    multivector->spare = multivector->column + n;
    multivector->list = multivector->spare + n;
    multivector->unit = (double *)(multivector->list + n);
    return TRISTAR_OK;
}

static void normalise(const struct ts_multivector *multivector, double *entries)
{
    const struct ts_application *a = multivector->application;
    double *const end = entries + (a->x.data ? a->factorization->n : 0) * a->height;
    for (int64_t first = 0; first < a->height; first += TS_ROW_GROUP) {
        double factor[TS_ROW_GROUP] = {0};
        for (const double *row = entries; row < end; row += a->height)
            for (int64_t j = 0; j < TS_ROW_GROUP; j++)
                factor[j] = ts_larger(factor[j], fabs(row[first + j]));
        for (int64_t j = 0; j < TS_ROW_GROUP; j++) {
            multivector->unit[first + j] =
                factor[j] > 0 ? ldexp(1, ilogb(fmax(factor[j], DBL_MIN))) : 1;
            factor[j] = 1 / multivector->unit[first + j];
        }
        for (double *row = entries; row < end; row += a->height)
            for (int64_t j = 0; j < TS_ROW_GROUP; j++)
                row[first + j] *= factor[j];
    }
}

void ts_multivector_load(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const tristar_factorization *f = a->factorization;
    const int64_t count = ts_min(a->height, a->count - first);
    double *entries =
        memset(multivector->storage.start, 0, (size_t)(f->n * a->height) * sizeof(double));
    for (int64_t i = 0; i < f->n; i++) {
        double *column = entries + i * a->height;
        multivector->column[a->transposed ? i : f->order[i]] = column;
        multivector->spare[i] = column + f->n * a->height;
        for (int64_t j = 0; a->x.data && j < count; j++)
            column[j] = *ts_matrix_at(&a->x, i, first + j);
    }
    for (int64_t j = 0; !a->x.data && j < count; j++)
        entries[(a->units ? a->units[first + j] : a->first_unit + first + j) * a->height + j] = 1;
    normalise(multivector, entries);
}

void ts_multivector_store(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const tristar_factorization *f = a->factorization;
    const int64_t count = ts_min(a->height, a->count - first);
    for (int64_t i = 0; i < f->n; i++) {
        const double *column = multivector->column[a->transposed ? f->order[i] : i];
        for (int64_t j = 0; j < count; j++)
            *ts_matrix_at(&a->y, i, first + j) = column[j] * multivector->unit[j];
    }
}

static bool all_zero(double *const *columns, int64_t count, int64_t height)
{
    for (int64_t i = 0; i < count; i++)
        for (int64_t j = 0; j < height; j++)
            if (columns[i][j] != 0)
                return false;
    return true;
}

static void push_leaf(const struct ts_multivector *multivector, const struct ts_node *leaf)
{
    const struct ts_application *a = multivector->application;
    ts_leaf_product(a->kernels, leaf, !a->transposed, a->height, multivector->column + leaf->first,
                    multivector->spare + leaf->first);
    for (int64_t i = leaf->first; i < leaf->end; i++) {
        double *result = multivector->spare[i];
        multivector->spare[i] = multivector->column[i];
        multivector->column[i] = result;
    }
}

static void rotate(const struct ts_multivector *multivector, const struct ts_record *record)
{
    const struct ts_application *a = multivector->application;
    for (int64_t r = 0; r < record->rotation_count; r++) {
        const struct ts_rotation *rotation =
            &record->rotations[a->transposed ? r : record->rotation_count - 1 - r];
        double *const pair[] = {multivector->column[rotation->deflated],
                                multivector->column[rotation->kept]};
        a->kernels->rotate(a->height, rotation->c, a->transposed ? rotation->s : -rotation->s,
                           (const double *const *)pair, pair);
    }
}

static tristar_status multiply(const struct ts_multivector *multivector, const struct ts_node *node)
{
    const struct ts_application *a = multivector->application;
    const struct ts_generators g = ts_record_generators(&node->record);
    double **in = multivector->list + node->first;
    double **out = multivector->spare + node->first;
    for (int64_t i = 0; i < g.poles.count; i++)
        in[i] = multivector->column[g.column[i]];
    if (all_zero(in, g.poles.count, a->height))
        return TRISTAR_OK;
    struct ts_fmm_tree tree;
    TS_TRY(ts_fmm_tree_build(&tree, g.poles.base, g.poles.count, a->multipole_threshold));
    struct ts_fmm_product field = {.kernels = a->kernels,
                                   .tree = &tree,
                                   .sources = a->transposed ? g.poles : g.roots,
                                   .columns = in,
                                   .height = a->height,
                                   .stride = a->height};
    const struct ts_range all = {0, g.poles.count};
    tristar_status status = ts_fmm_product_create(&field);
    if (status == TRISTAR_OK) {
        ts_fmm_product_charge(&field, all);
        status = ts_fmm_product_apply(&field, a->transposed ? &g.roots : &g.poles,
                                      a->transposed ? 1 : -1, all, out);
    }
    ts_fmm_product_free(&field);
    ts_fmm_tree_free(&tree);
    for (int64_t i = 0; i < g.poles.count; i++) {
        multivector->column[g.column[i]] = out[i];
        out[i] = in[i];
    }
    return status;
}

tristar_status ts_multivector_push(const struct ts_multivector *multivector, int64_t lowest,
                                   int64_t top)
{
    const struct ts_application *a = multivector->application;
    for (int64_t i = 0; i <= top - lowest; i++) {
        const struct ts_node *node = &a->factorization->nodes[a->transposed ? lowest + i : top - i];
        if (node->kind == TS_NODE_LEAF)
            push_leaf(multivector, node);
        if (node->record.count == 0)
            continue;
        if (a->transposed)
            rotate(multivector, &node->record);
        TS_TRY(multiply(multivector, node));
        if (!a->transposed)
            rotate(multivector, &node->record);
    }
    return TRISTAR_OK;
}
