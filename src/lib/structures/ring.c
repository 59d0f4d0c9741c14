/* A ring: a tridiagonal matrix of one block, and above it one more merge, for its corner. */
#include "factor/build.h"
#include "structures/tridiagonal.h"

static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_scaled_matrix *m = &f->matrix;
    const int64_t last = m->n - 1;
    const double largest =
        ts_larger(ts_largest_magnitude(m->n, p->t.d), ts_largest_magnitude(m->n, p->t.e));
    m->closed = true;
    ts_scale_block(&p->t, (struct ts_range){0, m->n}, largest, true, m);
    m->corner = m->e[last];
    m->e[last] = 0;
    m->scale[0] = ts_scale_beside(m->scale[0], fabs(m->corner), m->scale[last]);
    m->scale[last] = ts_scale_beside(m->scale[last], fabs(m->corner), m->scale[0]);
}

static tristar_status build(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_node closing = ts_node_over(0, p->t.n, 0, true);
    ts_tear_link(&f->matrix, &closing, p->t.n - 1, 0, f->matrix.corner);
    return ts_build_tree(f, &closing);
}

static void find_z(const struct ts_factoring *f, struct ts_node *node)
{
    for (int64_t i = node->first; node->right < 0 && i < node->end; i++)
        f->sorted.last[i] += node->factor[1] / node->factor[0] * f->sorted.first[i];
}

static const struct ts_structure ring = {
    .scale = scale,
    .build = build,
    .tear = ts_tear_tridiagonal,
    .solve_leaf = ts_solve_tridiagonal_leaf,
    .find_z = find_z,
    .deflate = ts_deflate_symmetric,
    .chain = 1.5,
    .recurrence = true,
};

tristar_status ts_open_ring(struct ts_problem *problem, const tristar_matrix *a)
{
    TS_TRY(ts_check_finite("d", a->n, a->d));
    TS_TRY(ts_check_finite("e", a->n, a->e));
    if (a->n == 0 || a->e[a->n - 1] == 0)
        return TRISTAR_OK;
    if (a->n > 2) {
        problem->structure = &ring;
        return TRISTAR_OK;
    }
    double *own = ts_own_diagonals(problem);
    if (!own)
        return TRISTAR_ERROR_MEMORY;
    memcpy(own, a->d, (size_t)a->n * sizeof *own);
    double *sum = a->n == 1 ? own : own + 2;
    *sum = a->n == 1 ? fma(2, a->e[0], a->d[0]) : a->e[0] + a->e[1];
    return isinf(*sum) ? TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                                 "the ring's links add up beyond the range of a double")
                       : TRISTAR_OK;
}
