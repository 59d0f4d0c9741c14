/* A ring: a tridiagonal matrix of one block, and above it one more merge, for its corner. The
 * phases of its rows make a complex ring real, but for that corner. */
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
    memcpy(m->twist, p->twist, sizeof m->twist);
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
    const double *twist = f->matrix.twist;
    for (int64_t i = node->first; node->right < 0 && i < node->end; i++) {
        const double first = node->factor[1] / node->factor[0] * f->sorted.first[i];
        const double last = f->sorted.last[i];
        f->sorted.last[i] =
            twist[1] == 0 ? last + first
                          : ts_take_phase(f, node, i, last + twist[0] * first, -twist[1] * first);
    }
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

static tristar_status check_sum(double sum)
{
    return isinf(sum) ? TS_FAIL(TRISTAR_ERROR_OVERFLOW,
                                "the ring's links add up beyond the range of a double")
                      : TRISTAR_OK;
}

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
    return check_sum(*sum);
}

/* Of order 1 or 2, where the corner falls on another entry. `own` has room for 4 n doubles. */
static tristar_status open_short_ring(struct ts_problem *problem, const tristar_matrix *a,
                                      double *own)
{
    const double *e = a->e;
    memcpy(own, a->d, (size_t)a->n * sizeof *own);
    problem->t.d = own;
    if (a->n == 1) {
        own[0] = fma(2, e[0], own[0]);
        return check_sum(own[0]);
    }
    double *link = own + 2 * a->n;
    link[0] = e[0] + e[2];
    link[1] = e[1] - e[3];
    problem->links = link;
    own[a->n] = hypot(link[0], link[1]);
    return check_sum(own[a->n]);
}

/* The corner is left with the phase that one more row would have. */
tristar_status ts_open_hermitian_ring(struct ts_problem *problem, const tristar_matrix *a)
{
    const int64_t n = a->n;
    TS_TRY(ts_check_finite("d", n, a->d));
    if (n == 0)
        return TRISTAR_OK;
    if (!ts_block_acquire(&problem->storage, 4 * n + 2, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    double *own = problem->storage.start;
    double *moduli = own + n;
    double *phases = own + 2 * n;
    TS_TRY(ts_find_moduli(n + 1, a->e, moduli));
    problem->t.e = moduli;
    if (n <= 2)
        return open_short_ring(problem, a, own);
    problem->links = a->e;
    if (moduli[n - 1] == 0)
        return TRISTAR_OK;
    problem->structure = &ring;
    ts_find_phases(n + 1, a->e, phases);
    if (phases[2 * n + 1] == 0)
        moduli[n - 1] *= phases[2 * n];
    else
        memcpy(problem->twist, phases + 2 * n, sizeof problem->twist);
    return TRISTAR_OK;
}
