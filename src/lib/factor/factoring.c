#include "factor/factoring.h"

#include "base/error.h"
#include "factor/scale.h"
#include "tree/build.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void carve_band(struct ts_factoring *f, char **cursor)
{
    const int64_t n = f->matrix.n;
    f->carried.table = ts_carve(cursor, n * f->carried.stride, sizeof(double));
    f->carried.copy = ts_carve(cursor, n * f->carried.stride, sizeof(double));
    f->carried.in = ts_carve(cursor, n, sizeof(double *));
    f->carried.out = ts_carve(cursor, n, sizeof(double *));
    f->matrix.band = ts_carve(cursor, n * (f->matrix.width + 1), sizeof(double));
}

tristar_status ts_factoring_create(struct ts_factoring *f)
{
    enum { WORDS = 18 };
    const int64_t n = f->matrix.n;
    const bool band = f->matrix.structure == TS_BAND;
    const bool rotations = f->keep_records || band;
    f->carried.stride = ts_round_up(3 * f->matrix.width, TS_ROW_GROUP);
    const int64_t words = WORDS + (band ? 2 * f->carried.stride + f->matrix.width + 3 : 0);
    const size_t per_row = (size_t)words * sizeof(double) + sizeof(int16_t) + sizeof(uint8_t) +
                           (rotations ? sizeof(struct ts_rotation) : 0);
    if (!ts_block_acquire(&f->storage, n, per_row, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = f->storage.start;
    if (band)
        carve_band(f, &cursor);
    double **const arrays[] = {
        &f->matrix.d,       &f->matrix.e,      &f->sorted.first, &f->sorted.last, &f->staged.value,
        &f->staged.first,   &f->staged.last,   &f->weight,       &f->scratch.z,   &f->scratch.base,
        &f->scratch.offset, &f->scratch.scale, &f->matrix.shift, &f->matrix.scale};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = ts_carve(&cursor, n, sizeof(double));
    f->scratch.pole = ts_carve(&cursor, 2 * n, sizeof(double)); /* with room for phantoms */
    f->scratch.column = ts_carve(&cursor, n, sizeof(int64_t));
    f->staged.column = ts_carve(&cursor, n, sizeof(int64_t));
    f->scratch.rotations = rotations ? ts_carve(&cursor, n, sizeof(struct ts_rotation)) : NULL;
    f->matrix.exponent = ts_carve(&cursor, n, sizeof(int16_t));
    f->scratch.side = ts_carve(&cursor, n, sizeof(uint8_t));
    return TRISTAR_OK;
}

static void adopt_result_arrays(struct ts_factoring *f)
{
    f->sorted.value = f->factorization->values;
    f->sorted.column = f->factorization->order;
}

tristar_status ts_factoring_start(struct ts_factoring *f)
{
    TS_TRY(ts_build_tree(&f->factorization, &f->matrix));
    adopt_result_arrays(f);
    return TRISTAR_OK;
}

struct keyed {
    double value;
    int64_t index;
};

static int by_value(const void *first, const void *second)
{
    const struct keyed *a = first;
    const struct keyed *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* The problem is set up as a merge whose first child has all rows, with z as their last row. */
tristar_status ts_factoring_start_rank_one(struct ts_factoring *f, double rho)
{
    const int64_t n = f->matrix.n;
    TS_TRY(ts_factorization_extend(&f->factorization, n, NULL, rho));
    adopt_result_arrays(f);
    struct keyed *keys = (struct keyed *)f->scratch.pole;
    for (int64_t i = 0; i < n; i++)
        keys[i] = (struct keyed){f->matrix.d[i], i};
    qsort(keys, (size_t)n, sizeof *keys, by_value);
    for (int64_t i = 0; i < n; i++) {
        f->sorted.value[i] = keys[i].value;
        f->sorted.column[i] = keys[i].index;
        f->sorted.first[i] = 0;
        f->sorted.last[i] = f->matrix.e[keys[i].index];
    }
    return TRISTAR_OK;
}

tristar_status ts_factoring_start_update(struct ts_factoring *f, const tristar_factorization *base,
                                         double rho, struct ts_matrix *z)
{
    const int64_t n = f->matrix.n;
    TS_TRY(ts_factorization_extend(&f->factorization, n, base, rho));
    adopt_result_arrays(f);
    f->first_node = base->node_count;
    for (int64_t i = 0; i < n; i++) {
        const int64_t old = f->negated ? n - 1 - i : i;
        f->sorted.value[i] = f->matrix.d[old];
        f->sorted.column[i] = base->order[old];
        f->sorted.first[i] = 0;
    }
    *z = (struct ts_matrix){f->sorted.last + (f->negated ? n - 1 : 0), f->negated ? -1 : 1, true};
    return TRISTAR_OK;
}

void ts_factoring_free(struct ts_factoring *factoring)
{
    ts_block_release(&factoring->storage);
}

tristar_status ts_unscale(const struct ts_factoring *f, const struct ts_node *node)
{
    if (!node->whole || node->kind == TS_NODE_JOIN)
        return TRISTAR_OK;
    const bool leaf = node->kind == TS_NODE_LEAF;
    for (int64_t i = node->first; i < node->end; i++) {
        const int64_t row = leaf ? i : node->first; /* a leaf may hold several blocks */
        if (f->scaled_value)
            f->scaled_value[leaf ? i : f->sorted.column[i]] = f->sorted.value[i];
        const double shift = f->matrix.shift[row];
        /* Adding no shift would turn -0 into 0. */
        if (shift != 0)
            f->sorted.value[i] += shift;
        TS_TRY(ts_unscale_value(&f->sorted.value[i], f->matrix.exponent[row], f->negated));
    }
    return TRISTAR_OK;
}

void ts_factoring_finish(const struct ts_factoring *factoring)
{
    const tristar_factorization *f = factoring->factorization;
    const bool negated = factoring->negated;
    const bool reversed = negated || factoring->matrix.structure == TS_BIDIAGONAL;
    for (int64_t i = 0, j = f->n - 1; reversed && i <= j; i++, j--) {
        const struct keyed low = {f->values[i], f->order[i]};
        f->values[i] = negated ? 0 - f->values[j] : f->values[j];
        f->order[i] = f->order[j];
        f->values[j] = negated ? 0 - low.value : low.value;
        f->order[j] = low.index;
    }
    for (int64_t i = 0; factoring->keep_records && i < f->n; i++)
        f->position[f->order[i]] = i;
}
