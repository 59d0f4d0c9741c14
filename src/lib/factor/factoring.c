#include "factor/factoring.h"

#include "base/error.h"
#include "factor/scale.h"

static void carve_carried(struct ts_carried *carried, int64_t n, char **cursor)
{
    carried->table = ts_carve(cursor, n * carried->stride, sizeof(double));
    carried->copy = ts_carve(cursor, n * carried->stride, sizeof(double));
    carried->in = ts_carve(cursor, n, sizeof(double *));
    carried->out = ts_carve(cursor, n, sizeof(double *));
}

enum { PHASE_WORDS = 4 + sizeof(struct ts_column_turn) / sizeof(double) };

static void carve_phases(struct ts_factoring *f, const struct ts_problem *problem, char **cursor)
{
    const int64_t n = problem->t.n;
    f->column_phase = ts_carve(cursor, 2 * n, sizeof(double));
    f->scratch.turns = ts_carve(cursor, n, sizeof(struct ts_column_turn));
    if (!problem->links || !f->keep_records)
        return;
    f->row_phase = ts_carve(cursor, 2 * n, sizeof(double));
    ts_find_phases(n, problem->links, f->row_phase);
}

tristar_status ts_factoring_create(struct ts_factoring *f, const struct ts_problem *problem)
{
    enum { WORDS = 16 };
    const int64_t n = problem->t.n;
    f->structure = problem->structure;
    f->matrix = (struct ts_scaled_matrix){.n = n,
                                          .width = ts_problem_width(problem),
                                          .terms = ts_problem_terms(problem),
                                          .parts = ts_parts(ts_has_complex_entries(problem)),
                                          .mass.width = problem->mass.width};
    const bool carries = f->matrix.width > 0;
    f->carried.stride =
        carries
            ? ts_round_up(f->matrix.parts * (2 * f->matrix.width + f->matrix.terms), TS_ROW_GROUP)
            : 0;
    const int64_t bounds = problem->mass.width > 0 ? 2 : 0;
    const bool rotations = f->keep_records || carries;
    const int64_t words = WORDS + 2 * bounds + ts_scaled_size(&f->matrix) / n +
                          (carries ? 2 * f->carried.stride + 2 : 0) +
                          (problem->is_complex ? PHASE_WORDS : 0);
    const size_t per_row = (size_t)words * sizeof(double) + sizeof(int32_t) + sizeof(int16_t) +
                           sizeof(uint8_t) + (rotations ? sizeof(struct ts_rotation) : 0);
    if (!ts_block_acquire(&f->storage, n, per_row, 0))
        return TRISTAR_ERROR_MEMORY;
    char *cursor = f->storage.start;
    if (carries)
        carve_carried(&f->carried, n, &cursor);
    f->matrix.entries = ts_carve(&cursor, ts_scaled_size(&f->matrix), sizeof(double));
    double **const arrays[] = {&f->sorted.first,  &f->sorted.last,  &f->staged.value,
                               &f->staged.first,  &f->staged.last,  &f->weight,
                               &f->scratch.z,     &f->scratch.base, &f->scratch.offset,
                               &f->scratch.scale, &f->matrix.shift, &f->matrix.scale};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = ts_carve(&cursor, n, sizeof(double));
    f->scratch.pole = ts_carve(&cursor, 2 * n, sizeof(double)); /* with room for phantoms */
    f->scratch.bound = ts_carve(&cursor, bounds * n, sizeof(double));
    f->bound_weight = ts_carve(&cursor, bounds * n, sizeof(double));
    f->matrix.scratch = f->carried.copy;
    if (problem->is_complex)
        carve_phases(f, problem, &cursor);
    f->scratch.column = ts_carve(&cursor, n, sizeof(int64_t));
    f->staged.column = ts_carve(&cursor, n, sizeof(int64_t));
    f->scratch.rotations = rotations ? ts_carve(&cursor, n, sizeof(struct ts_rotation)) : NULL;
    f->matrix.coupled = ts_carve(&cursor, n, sizeof(int32_t));
    f->matrix.exponent = ts_carve(&cursor, n, sizeof(int16_t));
    f->scratch.side = ts_carve(&cursor, n, sizeof(uint8_t));
    f->structure->scale(problem, f);
    return TRISTAR_OK;
}

void ts_factoring_free(struct ts_factoring *factoring)
{
    ts_block_release(&factoring->storage);
}

/* A product does what ldexp does in a tenth of the time, unless the power or the result is out of
 * range. */
static tristar_status unscale_block(const struct ts_factoring *f, const struct ts_node *node,
                                    struct ts_range rows)
{
    const double shift = f->matrix.shift[rows.first];
    const int exponent = f->matrix.exponent[rows.first];
    const double power = ldexp(1, exponent);
    double *value = f->sorted.value;
    for (int64_t i = rows.first; i < rows.end; i++) {
        if (f->scaled_value)
            f->scaled_value[node->kind == TS_NODE_LEAF ? i : f->sorted.column[i]] = value[i];
        /* Adding no shift would turn -0 into 0. */
        if (shift != 0)
            value[i] += shift;
        if (power > 0 && isfinite(value[i] * power))
            value[i] *= power;
        else
            TS_TRY(ts_unscale_value(&value[i], exponent, f->negated));
    }
    return TRISTAR_OK;
}

tristar_status ts_unscale(const struct ts_factoring *f, const struct ts_node *node)
{
    if (!node->whole || node->kind == TS_NODE_JOIN)
        return TRISTAR_OK;
    if (node->kind != TS_NODE_LEAF)
        return unscale_block(f, node, (struct ts_range){node->first, node->end});
    for (int64_t i = node->first; i < node->end; i++) /* a leaf may hold several blocks */
        TS_TRY(unscale_block(f, node, (struct ts_range){i, i + 1}));
    return TRISTAR_OK;
}

void ts_factoring_finish(const struct ts_factoring *factoring)
{
    const tristar_factorization *f = factoring->factorization;
    const bool negated = factoring->negated;
    const bool reversed = negated || factoring->structure->singular;
    for (int64_t i = 0, j = f->n - 1; reversed && i <= j; i++, j--) {
        const double low = f->values[i];
        const int64_t column = f->order[i];
        f->values[i] = negated ? 0 - f->values[j] : f->values[j];
        f->order[i] = f->order[j];
        f->values[j] = negated ? 0 - low : low;
        f->order[j] = column;
    }
    for (int64_t i = 0; factoring->keep_records && i < f->n; i++)
        f->position[f->order[i]] = i;
}
