/* The structured rank-revealing Schur-complement factorization of a Cauchy-like block. Only
 * u enters the basis: v and the sizes of entries merely choose pivots, and may be rough. */
#include "kernels/variant.h"

/* Rook pivoting moves on only for an entry this much larger. */
static const double worth_a_move = 1.5;

struct pivot {
    int64_t row, column;
    double size;
};

/* The running maximum of each lane, and where it was. */
struct search {
    vec largest, where;
};

INLINE void consider(struct search *search, vec sizes, int64_t first)
{
    search->where = v_select(sizes > search->largest, v_all((double)first), search->where);
    search->largest = v_max(sizes, search->largest);
}

INLINE double conclude(const struct search *search, int64_t *where)
{
    const double largest = v_largest(search->largest);
    const int lane = __builtin_ctz(v_bits(search->largest == largest) | 1U << (LANES - 1));
    *where = (int64_t)search->where[lane] + lane;
    return largest;
}

INLINE vec rows_minus(const struct ts_schur *b, int64_t i, double base, double offset)
{
    return (v_load(b->x_base + i) - base) + (v_load(b->x_offset + i) - offset);
}

INLINE vec columns_minus(const struct ts_schur *b, int64_t j, double base, double offset)
{
    return (v_load(b->y_base + j) - base) + (v_load(b->y_offset + j) - offset);
}

static struct pivot best_in_column(const struct ts_schur *b, int64_t column)
{
    struct search search = {{0}, {0}};
    for (int64_t i = 0; i < b->rows; i += LANES)
        consider(&search,
                 v_abs(v_load(b->u + i) * v_load(b->active + i) *
                       v_rough_inverse(rows_minus(b, i, b->y_base[column], b->y_offset[column]))),
                 i);
    struct pivot pivot = {.column = column};
    pivot.size = conclude(&search, &pivot.row) * b->v[column];
    return pivot;
}

static struct pivot best_in_row(const struct ts_schur *b, int64_t row)
{
    struct search search = {{0}, {0}};
    for (int64_t j = 0; j < b->columns; j += LANES)
        consider(&search,
                 v_load(b->v + j) *
                     v_rough_inverse(v_abs(columns_minus(b, j, b->x_base[row], b->x_offset[row]))),
                 j);
    struct pivot pivot = {.row = row};
    pivot.size = conclude(&search, &pivot.column) * fabs(b->u[row]);
    return pivot;
}

/* An entry that is the largest of its column, and nearly so of its row. */
static struct pivot rook_search(const struct ts_schur *b, int64_t column)
{
    struct pivot pivot = best_in_column(b, column);
    while (pivot.size > 0) {
        const struct pivot rival = best_in_row(b, pivot.row);
        if (!(rival.size > worth_a_move * pivot.size))
            break;
        pivot = best_in_column(b, rival.column);
    }
    return pivot;
}

/* The largest entry above `floor`, if any. Rows are ruled out without a division. */
static struct pivot full_search(const struct ts_schur *b, double floor)
{
    struct pivot pivot = {.size = floor};
    for (int64_t i = 0; i < b->rows; i++) {
        if (b->active[i] == 0)
            continue;
        const double ratio = fabs(b->u[i]) / pivot.size;
        vec excess = v_all(0);
        for (int64_t j = 0; j < b->columns; j += LANES)
            excess = v_max(v_fma(v_all(ratio), v_load(b->v + j),
                                 -v_abs(columns_minus(b, j, b->x_base[i], b->x_offset[i]))),
                           excess);
        if (v_bits(excess > 0)) {
            const struct pivot rival = best_in_row(b, i);
            if (rival.size > pivot.size)
                pivot = rival;
        }
    }
    return pivot;
}

/* u_i <- u_i (x_i - x_p) / (x_i - y_q), and v_j <- v_j |y_j - y_q| / |y_j - x_p|. The second
 * ratio is monotone on both sides of y_q, so its larger value at the ends of a span keeps v a bound
 * for every point within. Returns the column where the pivot's row was next largest. */
static int64_t eliminate(const struct ts_schur *b, struct pivot pivot)
{
    const double x_base = b->x_base[pivot.row];
    const double x_offset = b->x_offset[pivot.row];
    const double y_base = b->y_base[pivot.column];
    const double y_offset = b->y_offset[pivot.column] + b->y_span[pivot.column] / 2;
    for (int64_t i = 0; i < b->rows; i += LANES) {
        const vec apart = rows_minus(b, i, x_base, x_offset);
        v_store(b->u + i, v_load(b->u + i) * (v_select(apart == 0, v_all(1), apart) /
                                              rows_minus(b, i, y_base, y_offset)));
    }
    b->active[pivot.row] = 0;
    struct search search = {{0}, {0}};
    for (int64_t j = 0; j < b->columns; j += LANES) {
        const vec span = v_load(b->y_span + j);
        const vec to_column = columns_minus(b, j, y_base, y_offset);
        const vec near = columns_minus(b, j, x_base, x_offset);
        const vec far = near + span;
        const vec inverse = v_abs(v_rough_inverse(near));
        const vec v = v_load(b->v + j) * v_max(v_abs(to_column) * inverse,
                                               v_abs((to_column + span) * v_rough_inverse(far)));
        v_store(b->v + j, v);
        consider(&search, v * inverse, j);
    }
    int64_t column = 0;
    conclude(&search, &column);
    return column;
}

int64_t KERNEL(srrsc)(const struct ts_schur *block, double tolerance, bool complete_pivoting)
{
    int64_t rank = 0;
    for (int64_t column = 0; rank < block->rows; rank++) {
        struct pivot pivot = complete_pivoting ? (struct pivot){0} : rook_search(block, column);
        if (!(pivot.size > tolerance))
            pivot = full_search(block, tolerance);
        if (!(pivot.size > tolerance))
            break;
        column = eliminate(block, pivot);
    }
    return rank;
}
