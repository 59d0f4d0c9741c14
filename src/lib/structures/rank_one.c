/* A + rho z z^H, where A is diagonal or already factored: one merge, whose first child has all rows
 * with z as their last. The entries are A's eigenvalues and then z, negated if rho < 0. */
#include "factor/deflate.h"
#include "factor/scale.h"
#include "structures/structures.h"

#include <limits.h>

static double factor_of(const tristar_factorization *base, int64_t row)
{
    return base && base->row_factor ? base->row_factor[ts_tree_row(base, row)] : 1;
}

/* The power of two of z's largest entry, once the rows of a pencil have given it their factors. */
static int exponent_of(const struct ts_scaled_matrix *m, const double *z,
                       const tristar_factorization *base)
{
    const int64_t n = m->parts * m->n;
    int exponent = INT_MIN;
    for (int64_t i = 0; base && base->row_factor && i < n; i++)
        if (z[i] != 0)
            exponent = (int)ts_max(exponent, ilogb(z[i]) + ilogb(factor_of(base, i / m->parts)));
    if (exponent > INT_MIN)
        return exponent;
    const double largest = ts_largest_magnitude(n, z);
    return largest > 0 ? ilogb(largest) : 0;
}

static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_scaled_matrix *m = &f->matrix;
    const double *d = p->rank_one.base ? p->rank_one.base->values : p->t.d;
    const double rho = p->rank_one.rho;
    double *z = m->entries + m->n;
    const double largest_d = ts_largest_magnitude(m->n, d);
    const int z_exponent = exponent_of(m, p->rank_one.z, p->rank_one.base);
    ts_scale(m->parts * m->n, p->rank_one.z, 1, z_exponent, z);
    double square = 0;
    for (int64_t i = 0; i < m->parts * m->n; i++) {
        const double entry = factor_of(p->rank_one.base, i / m->parts) * z[i];
        square += entry * entry;
    }
    const bool modified = rho != 0 && square > 0;
    int exponent = largest_d > 0 ? ilogb(largest_d) : 0;
    if (modified)
        exponent = (int)ts_max(largest_d > 0 ? exponent : INT_MIN,
                               ilogb(rho) + 2 * z_exponent + ilogb(square));
    f->negated = rho < 0;
    for (int64_t i = 0; i < m->n; i++)
        m->entries[i] = ldexp(f->negated ? -d[i] : d[i], -exponent);
    m->exponent[0] = (int16_t)exponent;
    m->shift[0] = 0;
    m->rho = modified ? ldexp(fabs(rho), 2 * z_exponent - exponent) : 0;
}

static tristar_status build(const struct ts_problem *p, struct ts_factoring *f)
{
    const int64_t n = p->t.n;
    const tristar_factorization *base = p->rank_one.base;
    TS_TRY(ts_factorization_extend(&f->factorization, n, base, f->matrix.rho));
    f->first_node = base ? base->node_count : 0;
    struct ts_keyed *keys = (struct ts_keyed *)f->scratch.pole;
    for (int64_t i = 0; i < n; i++) {
        const int64_t old = base && f->negated ? n - 1 - i : i;
        keys[i] = (struct ts_keyed){f->matrix.entries[old], old};
    }
    if (!base)
        qsort(keys, (size_t)n, sizeof *keys, ts_by_value);
    for (int64_t i = 0; i < n; i++) {
        f->factorization->values[i] = keys[i].value;
        f->factorization->order[i] = base ? base->order[keys[i].index] : keys[i].index;
        f->sorted.first[i] = 0;
        f->sorted.last[i] = f->matrix.entries[n + keys[i].index];
    }
    return TRISTAR_OK;
}

/* A complex z has been projected in its place. */
static void find_z(const struct ts_factoring *f, struct ts_node *node)
{
    const int64_t n = f->matrix.n;
    for (int64_t i = 0; f->matrix.parts > 1 && i < n; i++) {
        const double *z = f->matrix.entries + n + 2 * (f->negated ? n - 1 - i : i);
        f->sorted.last[i] = ts_take_phase(f, node, i, z[0], -z[1]);
    }
}

const struct ts_structure ts_rank_one_structure = {
    .scale = scale, .build = build, .find_z = find_z, .deflate = ts_deflate_symmetric, .chain = 1};

struct ts_application ts_update_projection(const struct ts_factoring *factoring)
{
    const int64_t n = factoring->matrix.n;
    const bool negated = factoring->negated;
    const int64_t parts = factoring->matrix.parts;
    const struct ts_matrix z = {factoring->matrix.entries + n, parts, true, parts > 1};
    const struct ts_matrix sorted = {factoring->sorted.last + (negated ? n - 1 : 0),
                                     negated ? -1 : 1, true, false};
    return (struct ts_application){
        .transposed = true, .conjugated = true, .count = 1, .x = z, .y = parts > 1 ? z : sorted};
}
