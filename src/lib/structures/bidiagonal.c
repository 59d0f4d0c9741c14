/* The SVD of an upper bidiagonal matrix, after Gu and Eisenstat, SIAM J. Matrix Anal. Appl. 16
 * (1995), 79.
 *
 * A node has the columns [first, end) of B. Unless it ends a block it lacks row end - 1, which a
 * merge above it puts back, and so it has a null vector. A merge's matrix is then a row z above
 * diag(0, d). With the squares of d as poles, V's record is that of a rank-one problem, and U's
 * follows from it: entry (i, j) is d_i / sigma_j times V's, under a first row of its own.
 *
 * A wide matrix is one whose top node lacks its last row too. Its null vector is then the last
 * column of V, and is left out. */
#include "structures/tridiagonal.h"

#include <float.h>

/* The least scale of singular values, whose squares must stay in the range of the secular solver.
 */
static const double least_singular_scale = 0x1p-120;

static bool has_null_vector(const struct ts_scaled_matrix *m, const struct ts_node *node)
{
    return m->e[node->end - 1] != 0;
}

static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    ts_scale_blocks(&p->t, false, &f->matrix);
}

static void scale_wide(const struct ts_problem *p, struct ts_factoring *f)
{
    scale(p, f);
    f->matrix.e[p->t.n - 1] = 1; /* as if a merge were to put the last row back */
}

/* A null vector sorts first. That of a wide matrix must still do so in the caller's scale. */
static double null_value(const struct ts_scaled_matrix *m, const struct ts_node *node)
{
    const bool wide = m->e[m->n - 1] != 0;
    return -ts_larger(DBL_MIN, wide ? ldexp(DBL_TRUE_MIN, -m->exponent[node->end - 1]) : 0);
}

/* A whole row is taken out. */
static int64_t tear(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    (void)arena;
    node->rho = 1;
    node->factor[0] = m->d[node->middle - 1];
    node->factor[1] = m->e[node->middle - 1];
    return 1;
}

/* The row that the leaf lacks is a row of zeros, which U passes on as it is. */
static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const int64_t last = l->size - 1;
    const bool lacks_row = has_null_vector(&f->matrix, node);
    ts_load_diagonals(&f->matrix, node->first, l);
    if (lacks_row)
        l->values[last] = 0;
    for (int64_t j = 0; j < l->size; j++)
        l->q[1][j][j] = 1;
    const bool converged = f->kernels->singular_leaf(
        l->size, l->values, l->e, f->keep_records ? l->q[1][0] : NULL, l->q[0][0]);
    if (lacks_row)
        l->values[last] = null_value(&f->matrix, node) * l->inverse_unit;
    return converged;
}

/* Each child's null vector comes first in it. A rotation leaves one to the node, and the other
 * becomes the pole 0. Returns where the other columns of the second child start. */
static int64_t join_null_vectors(struct ts_deflation *d)
{
    struct ts_pole zero = ts_pole_at(d, d->node->first);
    zero.z = copysign(ts_larger(fabs(zero.z), d->floor), zero.z);
    const bool both = has_null_vector(&d->f->matrix, d->node);
    if (both) {
        const struct ts_pole second = ts_pole_at(d, d->node->middle);
        ts_deflation_rotate(d, &second, &zero);
    }
    zero.value = 0;
    ts_deflation_keep(d, &zero);
    return d->node->middle + both;
}

/* It works on the values, and then squares those that stay. Rounding moves each by less than half
 * an ulp, and keeps them apart. */
static void deflate(struct ts_deflation *d)
{
    const double weight = ts_deflation_weigh(d, least_singular_scale);
    d->largest = ts_larger(d->largest, sqrt(weight));
    d->drop_tolerance = d->tolerance;
    d->cost = 1 / (d->tolerance * d->tolerance);
    d->squares = true;
    d->floor = DBL_EPSILON / 8 * ts_smaller(d->least, d->largest);
    ts_deflation_sift(d, d->node->first + 1, join_null_vectors(d));
    for (int64_t i = 0; i < d->record.count; i++)
        d->record.pole[i] *= d->record.pole[i];
    d->least *= d->least;
    d->largest *= d->largest;
}

const struct ts_structure ts_bidiagonal_structure = {
    .scale = scale,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .deflate = deflate,
    .chain = 1,
    .singular = true,
};

static const struct ts_structure wide_structure = {
    .scale = scale_wide,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .deflate = deflate,
    .chain = 1,
    .singular = true,
};

tristar_status ts_open_bidiagonal(struct ts_problem *problem, const struct ts_bidiagonal *b)
{
    *problem = (struct ts_problem){b->wide ? &wide_structure : &ts_bidiagonal_structure,
                                   .t = {b->n + b->wide, b->d, b->e}};
    if (!b->wide)
        return TRISTAR_OK;
    double *d = ts_own_diagonals(problem);
    if (!d)
        return TRISTAR_ERROR_MEMORY;
    memcpy(d, b->d, (size_t)b->n * sizeof *d);
    d[b->n] = 0;
    problem->t.e = b->e;
    return TRISTAR_OK;
}

tristar_status ts_open_golub_kahan(struct ts_problem *problem, const struct ts_bidiagonal *b)
{
    const int64_t n = 2 * b->n + b->wide;
    *problem = ts_tridiagonal_problem(n, NULL, NULL);
    double *zeros = ts_own_diagonals(problem);
    if (!zeros)
        return TRISTAR_ERROR_MEMORY;
    memset(zeros, 0, (size_t)n * sizeof *zeros);
    for (int64_t i = 0; i + 1 < n; i++)
        zeros[n + i] = i % 2 ? b->e[i / 2] : b->d[i / 2];
    return TRISTAR_OK;
}

/* The secular equation makes sigma_j times the norm of V's column the norm of U's. Its error is no
 * more than that of z. */
static tristar_status reweigh(struct ts_record *record, struct ts_arena *arena)
{
    double *z = ts_arena_alloc(arena, 2 * record->count, sizeof *z);
    if (!z)
        return TRISTAR_ERROR_MEMORY;
    double *norm = z + record->count;
    for (int64_t i = 0; i < record->count; i++) {
        z[i] = -sqrt(record->pole[i]) * record->z[i];
        norm[i] = -record->scale[i] / sqrt(record->base[i] + record->offset[i]);
    }
    record->z = z;
    record->scale = norm;
    record->adds_row = true;
    return TRISTAR_OK;
}

tristar_status ts_left_factorization(tristar_factorization **left,
                                     const struct ts_factoring *factoring)
{
    const tristar_factorization *right = factoring->factorization;
    TS_TRY(ts_factorization_create(left, right->n, right->node_count));
    tristar_factorization *f = *left;
    memcpy(f->values, right->values, (size_t)f->n * sizeof *f->values);
    memcpy(f->order, right->order, (size_t)f->n * sizeof *f->order);
    memcpy(f->position, right->position, (size_t)f->n * sizeof *f->position);
    for (int64_t i = 0; i < f->node_count; i++) {
        struct ts_node *node = &f->nodes[i];
        *node = right->nodes[i];
        if (node->kind == TS_NODE_LEAF)
            node->vectors += ts_node_size(node) * ts_node_size(node);
        if (node->kind != TS_NODE_MERGE)
            continue;
        if (has_null_vector(&factoring->matrix,
                            node)) { /* the first rotation joined two of those */
            node->record.rotations++;
            node->record.rotation_count--;
        }
        TS_TRY(reweigh(&node->record, &f->records.at[0]));
    }
    return TRISTAR_OK;
}
