#include "apply/multivector.h"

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

static double *column_at(const struct ts_multivector *multivector, int64_t c)
{
    const struct ts_application *a = multivector->application;
    return is_thin(a) ? (double *)multivector->storage.start + c * a->height
                      : multivector->column[c];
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
    double *const end =
        entries + (a->x.data || a->factorization->row_factor ? a->factorization->n : 0) * a->height;
    for (int64_t first = 0; first < a->height; first += group) {
        double factor[TS_ROW_GROUP] = {0};
        for (const double *row = entries; row < end; row += a->height)
            for (int64_t j = 0; j < group; j++)
                factor[j] = ts_larger(factor[j], fabs(row[first + j]));
        for (int64_t j = 0; a->factorization->is_complex && j < group; j++)
            factor[j] = ts_larger(factor[j], factor[j ^ 1]);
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
    return a->transposed == output ? a->factorization->order[i] : ts_tree_row(a->factorization, i);
}

/* Entry i of real vector j. */
static double *part_at(const struct ts_matrix *matrix, int64_t i, int64_t j)
{
    return ts_matrix_at(matrix, i, j >> matrix->is_complex) + (j & matrix->is_complex);
}

/* conj(Q) X = conj(Q conj(X)) */
static double sign_of(const struct ts_application *a, int64_t j)
{
    return a->conjugated && a->factorization->is_complex && j % 2 ? -1 : 1;
}

void ts_multivector_load(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const int64_t n = a->factorization->n;
    const int64_t count = ts_min(a->height, a->real_count - first);
    const int64_t parts = ts_parts(a->factorization->is_complex);
    double *entries =
        memset(multivector->storage.start, 0, (size_t)(n * a->height) * sizeof(double));
    for (int64_t i = 0; !is_thin(a) && i < n; i++) {
        multivector->column[i] = entries + i * a->height;
        multivector->spare[i] = entries + (n + i) * a->height;
    }
    for (int64_t i = 0; a->x.data && i < n; i++)
        for (int64_t j = 0; j < count; j++)
            entries[column_of(a, i, false) * a->height + j] =
                sign_of(a, j) * *part_at(&a->x, i, first + j);
    for (int64_t j = 0; !a->x.data && j < count; j += parts) {
        const int64_t k = (first + j) / parts;
        entries[column_of(a, a->units ? a->units[k] : a->first_unit + k, false) * a->height + j] =
            1;
    }
    const double *row_factor = a->transposed ? a->factorization->row_factor : NULL;
    for (int64_t i = 0; row_factor && i < n; i++)
        for (int64_t j = 0; j < count; j++)
            entries[i * a->height + j] *= row_factor[i];
    if (is_thin(a))
        normalise(multivector, entries, parts);
    else
        normalise(multivector, entries, TS_ROW_GROUP);
}

void ts_multivector_store(const struct ts_multivector *multivector, int64_t first)
{
    const struct ts_application *a = multivector->application;
    const int64_t count = ts_min(a->height, a->real_count - first);
    const double *row_factor = a->transposed ? NULL : a->factorization->row_factor;
    for (int64_t i = 0; i < a->factorization->n - a->omitted_rows; i++) {
        const double factor = row_factor ? row_factor[ts_tree_row(a->factorization, i)] : 1;
        const double *column = column_at(multivector, column_of(a, i, true));
        for (int64_t j = 0; j < count; j++)
            *part_at(&a->y, i, first + j) =
                sign_of(a, j) * column[j] * factor * multivector->unit[j];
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

/* y = M x, or M^T x, for a plane M of a leaf and one real vector of a thin multivector. */
static void multiply_plane(const struct ts_application *a, const double *plane, int64_t size,
                           const double *x, double y[TS_LEAF_ORDER])
{
    /* Four sums at a time, of which the last may be repeated. */
    for (int64_t first = 0; first < size; first += 4) {
        const double *line[4];
        double sum[4] = {0};
        for (int i = 0; i < 4; i++)
            line[i] = plane + ts_min(first + i, size - 1) * (a->transposed ? size : 1);
        for (int64_t k = 0, at = 0; k < size; k++, at += a->transposed ? 1 : size) {
            const double entry = x[k * a->height];
            sum[0] += line[0][at] * entry;
            sum[1] += line[1][at] * entry;
            sum[2] += line[2][at] * entry;
            sum[3] += line[3][at] * entry;
        }
        memcpy(y + first, sum, sizeof sum);
    }
}

static void push_leaf_thin(const struct ts_multivector *multivector, const struct ts_node *leaf)
{
    const struct ts_application *a = multivector->application;
    const int64_t size = ts_node_size(leaf);
    double *x = column_at(multivector, leaf->first);
    double y[TS_THIN][TS_LEAF_ORDER];
    for (int c = 0; c < a->height; c++)
        multiply_plane(a, leaf->vectors, size, x + c, y[c]);
    for (int c = 0; a->factorization->is_complex && c < a->height; c++) {
        double across[TS_LEAF_ORDER];
        multiply_plane(a, leaf->vectors + size * size, size, x + (c ^ 1), across);
        for (int64_t i = 0; i < size; i++)
            y[c][i] += c ? across[i] : -across[i];
    }
    for (int c = 0; c < a->height; c++)
        for (int64_t i = 0; i < size; i++)
            x[i * a->height + c] = y[c][i];
}

static void push_leaf(const struct ts_multivector *multivector, const struct ts_node *leaf)
{
    const struct ts_application *a = multivector->application;
    ts_leaf_product(a->kernels,
                    (struct ts_leaf_factor){leaf, a->factorization->is_complex, !a->transposed},
                    a->height, multivector->column + leaf->first, multivector->spare + leaf->first);
    for (int64_t i = leaf->first; i < leaf->end; i++) {
        double *result = multivector->spare[i];
        multivector->spare[i] = multivector->column[i];
        multivector->column[i] = result;
    }
}

static void turn(const struct ts_multivector *multivector, const struct ts_record *record)
{
    const struct ts_application *a = multivector->application;
    for (int64_t k = 0; k < record->turn_count; k++) {
        const struct ts_column_turn *t = &record->turns[k];
        if (is_thin(a))
            ts_turn_number(column_at(multivector, t->column), t->c, t->s);
        else
            a->kernels->turn(a->height, t->c, t->s, column_at(multivector, t->column));
    }
}

static void rotate(const struct ts_multivector *multivector, const struct ts_record *record)
{
    const struct ts_application *a = multivector->application;
    for (int64_t r = 0; r < record->rotation_count; r++) {
        const struct ts_rotation *rotation =
            &record->rotations[a->transposed ? r : record->rotation_count - 1 - r];
        const double s = a->transposed ? rotation->s : -rotation->s;
        double *const pair[] = {column_at(multivector, rotation->deflated),
                                column_at(multivector, rotation->kept)};
        if (!is_thin(a))
            a->kernels->rotate(a->height, rotation->c, s, (const double *const *)pair, pair);
        for (int64_t j = 0; is_thin(a) && j < a->height; j++) {
            const double x = pair[0][j];
            pair[0][j] = rotation->c * x - s * pair[1][j];
            pair[1][j] = rotation->c * pair[1][j] + s * x;
        }
    }
}

static tristar_status multiply_thin(const struct ts_multivector *multivector,
                                    const struct ts_node *node)
{
    const struct ts_application *a = multivector->application;
    double *entries = multivector->storage.start;
    const int64_t n = a->factorization->n;
    const struct ts_generators g = ts_record_generators(&node->record);
    struct ts_thin_product product = {.kernels = a->kernels,
                                      .sources = a->transposed ? g.poles : g.roots,
                                      .targets = a->transposed ? g.roots : g.poles,
                                      .bound = g.bound,
                                      .channels = (int)a->height,
                                      .threshold = a->multipole_threshold};
    bool any = false;
    for (int64_t c = 0; c < a->height; c++) {
        double *charge = entries + (a->height + 2 * c) * n + node->first;
        for (int64_t i = 0; i < g.poles.count; i++) {
            charge[i] = product.sources.weight[i] * entries[g.column[i] * a->height + c];
            any |= entries[g.column[i] * a->height + c] != 0;
        }
        product.charges.channel[c] = charge;
        product.sums[c] = charge + n;
    }
    if (!any)
        return TRISTAR_OK;
    TS_TRY(ts_thin_multiply(&product));
    const double sign = a->transposed ? 1 : -1;
    for (int c = 0; c < a->height; c++)
        for (int64_t j = 0; j < g.poles.count; j++)
            entries[g.column[j] * a->height + c] =
                sign * product.targets.weight[j] * product.sums[c][j];
    return TRISTAR_OK;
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
    TS_TRY(ts_fmm_tree_build(&tree, g.bound, g.poles.count, a->multipole_threshold));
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

/* In U X, the row that a merge adds takes the place of its first pole, which has no weight. No node
 * below touches that entry. */
static tristar_status multiply_with_row(const struct ts_multivector *multivector,
                                        const struct ts_node *node)
{
    const struct ts_application *a = multivector->application;
    const struct ts_record *record = &node->record;
    double row[TS_TALLEST_MULTIVECTOR];
    for (int64_t c = 0; c < a->height; c++) {
        long double sum = 0;
        for (int64_t j = 0; j < record->count; j++)
            sum += record->scale[j] * column_at(multivector, record->column[j])[c];
        row[c] = (double)sum;
    }
    TS_TRY((is_thin(a) ? multiply_thin : multiply)(multivector, node));
    memcpy(column_at(multivector, record->column[0]), row, (size_t)a->height * sizeof *row);
    return TRISTAR_OK;
}

tristar_status ts_multivector_push(const struct ts_multivector *multivector, int64_t lowest,
                                   int64_t top)
{
    const struct ts_application *a = multivector->application;
    for (int64_t i = 0; i <= top - lowest; i++) {
        const struct ts_node *node = &a->factorization->nodes[a->transposed ? lowest + i : top - i];
        if (node->kind == TS_NODE_LEAF)
            (is_thin(a) ? push_leaf_thin : push_leaf)(multivector, node);
        if (a->transposed) {
            turn(multivector, &node->record);
            rotate(multivector, &node->record);
        }
        TS_TRY((node->record.adds_row ? multiply_with_row
                : is_thin(a)          ? multiply_thin
                                      : multiply)(multivector, node));
        if (!a->transposed) {
            rotate(multivector, &node->record);
            turn(multivector, &node->record);
        }
    }
    return TRISTAR_OK;
}
