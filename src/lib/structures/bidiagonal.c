/* The SVD of an upper bidiagonal matrix, after Gu and Eisenstat, SIAM J. Matrix Anal. Appl. 16
 * (1995), 79.
 *
 * A node has the columns [first, end) of B. Unless it ends a block it lacks row end - 1, which a
 * merge above it puts back, and so it has a null vector. A merge's matrix is then a row z above
 * diag(0, d). With the squares of d as poles, V's record is that of a rank-one problem, and U's
 * follows from it: entry (i, j) is d_i / sigma_j times V's, under a first row of its own. */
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

/* A whole row is taken out. */
static int64_t tear(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    (void)arena;
    node->rho = 1;
    node->factor[0] = m->d[node->middle - 1];
    node->factor[1] = m->e[node->middle - 1];
    return 1;
}

/* The row that the leaf lacks is a row of zeros. */
static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const int64_t last = l->size - 1;
    const bool lacks_row = has_null_vector(&f->matrix, node);
    ts_load_diagonals(&f->matrix, node->first, l);
    if (lacks_row)
        l->values[last] = 0;
    for (int64_t j = 0; j < l->size; j++)
        l->q[1][j][j] = j < last || !lacks_row;
    const bool converged = f->kernels->singular_leaf(
        l->size, l->values, l->e, f->keep_records ? l->q[1][0] : NULL, l->q[0][0]);
    if (lacks_row)
        l->values[last] = -DBL_MIN * l->inverse_unit; /* so that the null vector sorts first */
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
