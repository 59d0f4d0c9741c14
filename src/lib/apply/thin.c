#include "apply/thin.h"

#include "base/error.h"
#include "fmm/thin.h"

static void push_leaf(const struct ts_thin_vectors *v, const struct ts_node *leaf)
{
    const int64_t size = ts_node_size(leaf);
    for (int c = 0; c < v->height; c++) {
        double *x = v->entries + leaf->first * v->height + c;
        double y[TS_LEAF_ORDER];
        /* Four sums at a time, of which the last may be repeated. */
        for (int64_t first = 0; first < size; first += 4) {
            const double *line[4];
            double sum[4] = {0};
            for (int i = 0; i < 4; i++)
                line[i] = leaf->vectors + ts_min(first + i, size - 1) * (v->transposed ? size : 1);
            for (int64_t k = 0, at = 0; k < size; k++, at += v->transposed ? 1 : size) {
                const double entry = x[k * v->height];
                sum[0] += line[0][at] * entry;
                sum[1] += line[1][at] * entry;
                sum[2] += line[2][at] * entry;
                sum[3] += line[3][at] * entry;
            }
            memcpy(y + first, sum, sizeof sum);
        }
        for (int64_t i = 0; i < size; i++)
            x[i * v->height] = y[i];
    }
}

static void rotate(const struct ts_thin_vectors *v, const struct ts_record *record)
{
    for (int64_t r = 0; r < record->rotation_count; r++) {
        const struct ts_rotation *rotation =
            &record->rotations[v->transposed ? r : record->rotation_count - 1 - r];
        const double s = v->transposed ? rotation->s : -rotation->s;
        double *x = v->entries + rotation->deflated * v->height;
        double *y = v->entries + rotation->kept * v->height;
        for (int c = 0; c < v->height; c++) {
            const double a = x[c];
            x[c] = rotation->c * a - s * y[c];
            y[c] = rotation->c * y[c] + s * a;
        }
    }
}

static tristar_status multiply(const struct ts_thin_vectors *v, const struct ts_node *node)
{
    const struct ts_generators g = ts_record_generators(&node->record);
    struct ts_thin_product product = {.kernels = v->kernels,
                                      .sources = v->transposed ? g.poles : g.roots,
                                      .targets = v->transposed ? g.roots : g.poles,
                                      .channels = v->height,
                                      .threshold = v->multipole_threshold};
    bool any = false;
    for (int64_t c = 0; c < v->height; c++) {
        double *charge = v->scratch + 2 * c * v->n + node->first;
        for (int64_t i = 0; i < g.poles.count; i++) {
            charge[i] = product.sources.weight[i] * v->entries[g.column[i] * v->height + c];
            any |= v->entries[g.column[i] * v->height + c] != 0;
        }
        product.charges.channel[c] = charge;
        product.sums[c] = charge + v->n;
    }
    if (!any)
        return TRISTAR_OK;
    TS_TRY(ts_thin_multiply(&product));
    const double sign = v->transposed ? 1 : -1;
    for (int c = 0; c < v->height; c++)
        for (int64_t j = 0; j < g.poles.count; j++)
            v->entries[g.column[j] * v->height + c] =
                sign * product.targets.weight[j] * product.sums[c][j];
    return TRISTAR_OK;
}

tristar_status ts_thin_push(const struct ts_thin_vectors *vectors, const struct ts_node *node)
{
    if (node->kind == TS_NODE_LEAF)
        push_leaf(vectors, node);
    if (vectors->transposed)
        rotate(vectors, &node->record);
    TS_TRY(multiply(vectors, node));
    if (!vectors->transposed)
        rotate(vectors, &node->record);
    return TRISTAR_OK;
}
