#include "apply/multivector.h"

#include "apply/thin.h"
#include "base/error.h"
#include "fmm/product.h"
#include "fmm/thin.h"

#include <float.h>
#include <math.h>
#include <string.h>

static bool is_thin(const struct ts_application *a)
{
    return a->height <= TS_THIN;
}

tristar_status ts_multivector_create(struct ts_multivector *multivector,
                                     const struct ts_application *a)
{
    const int64_t n = a->factorization->n;
    const int64_t entries = (is_thin(a) ? 3 : 2) * n * a->height;
    const int64_t pointers = is_thin(a) ? 0 : n;
    multivector->application = a;
    if (!ts_block_acquire(&multivector->storage, entries + 3 * pointers + a->height, sizeof(double),
                          0))
        return TRISTAR_ERROR_MEMORY;
    multivector->column = (double **)((double *)multivector->storage.start + entries);
    multivector->spare = multivector->column + pointers;
    multivector->list = multivector->spare + pointers;
    multivector->unit = (double *)(multivector->list + pointers);
    return TRISTAR_OK;
}

__attribute__((always_inline)) static inline void
normalise(const struct ts_multivector *multivector, double *entries, const int64_t group)
{
    const struct ts_application *a = multivector->application;
    double *const end = entries + (a->x.data ? a->factorization->n : 0) * a->height;
    for (int64_t first = 0; first < a->height; first += group) {
        double factor[TS_ROW_GROUP] = {0};
        for (const double *row = entries; row < end; row += a->height)
            for (int64_t j = 0; j < group; j++)
                factor[j] = ts_larger(factor[j], fabs(row[first + j]));
        for (int64_t j = 0; j < group; j++) {
            multivector->unit[first + j] =
                factor[j] > 0 ? ldexp(1, ilogb(fmax(factor[j], DBL_MIN))) : 1;
            factor[j] = 1 / multivector->unit[first + j];
        }
        for (double *row = entries; row < end; row += a->height)
            for (int64_t j = 0; j < group; j++)
                row[first + j] *= factor[j];
    }
}

/* The column that entry i of the input goes to, or that entry i of the output comes from. */
static int64_t column_of(const struct ts_application *a, int64_t i, bool output)
{
    return a->transposed == output ? a->factorization->order[i] : i;
}

void ts_multivector_load(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const int64_t n = a->factorization->n;
    const int64_t count = ts_min(a->height, a->count - first);
    double *entries =
        memset(multivector->storage.start, 0, (size_t)(n * a->height) * sizeof(double));
    for (int64_t i = 0; !is_thin(a) && i < n; i++) {
        multivector->column[i] = entries + i * a->height;
        multivector->spare[i] = entries + (n + i) * a->height;
    }
    for (int64_t i = 0; a->x.data && i < n; i++)
        for (int64_t j = 0; j < count; j++)
            entries[column_of(a, i, false) * a->height + j] = *ts_matrix_at(&a->x, i, first + j);
    for (int64_t j = 0; !a->x.data && j < count; j++)
        entries[column_of(a, a->units ? a->units[first + j] : a->first_unit + first + j, false) *
                    a->height +
                j] = 1;
    if (is_thin(a))
        normalise(multivector, entries, 1);
    else
        normalise(multivector, entries, TS_ROW_GROUP);
}

void ts_multivector_store(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const int64_t count = ts_min(a->height, a->count - first);
    for (int64_t i = 0; i < a->factorization->n; i++) {
        const int64_t c = column_of(a, i, true);
        const double *column = is_thin(a) ? (double *)multivector->storage.start + c * a->height
                                          : multivector->column[c];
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

static tristar_status push(const struct ts_multivector *multivector, const struct ts_node *node)
{
    const bool transposed = multivector->application->transposed;
    if (node->kind == TS_NODE_LEAF)
        push_leaf(multivector, node);
    if (transposed)
        rotate(multivector, &node->record);
    TS_TRY(multiply(multivector, node));
    if (!transposed)
        rotate(multivector, &node->record);
    return TRISTAR_OK;
}

tristar_status ts_multivector_push(const struct ts_multivector *multivector, int64_t lowest,
                                   int64_t top)
{
    const struct ts_application *a = multivector->application;
    const int64_t n = a->factorization->n;
    double *entries = multivector->storage.start;
    const struct ts_thin_vectors thin = {
        a->kernels, a->transposed,          (int)a->height, n, a->multipole_threshold,
        entries,    entries + n * a->height};
    for (int64_t i = 0; i <= top - lowest; i++) {
        const struct ts_node *node = &a->factorization->nodes[a->transposed ? lowest + i : top - i];
        TS_TRY(is_thin(a) ? ts_thin_push(&thin, node) : push(multivector, node));
    }
    return TRISTAR_OK;
}
