/* A tridiagonal pencil. With a and b the links of A and B at a tear, B gives up a term v v^T that
 * holds b, and A gives up a / b times as much. So one merge mends both. */
#include "structures/pencil_leaf.h"

#include <float.h>

/* A link of B that is below rounding error is dropped, which keeps a / b in range. */
static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    struct ts_scaled_matrix *m = &f->matrix;
    const double largest =
        ts_larger(ts_largest_magnitude(m->n, p->t.d), ts_largest_magnitude(m->n - 1, p->t.e));
    ts_scale_block(&p->t, (struct ts_range){0, m->n}, largest, false, m);
    ts_load_mass(p, m);
    for (int64_t i = 0; i + 1 < m->n; i++) {
        double *link = ts_scaled_at(m->mass, i + 1, i);
        if (fabs(*link) < DBL_EPSILON * DBL_EPSILON)
            *link = 0;
        m->coupled[i] |= *link != 0;
    }
}

/* What is left of a half's diagonal entry at the cut once its other rows are eliminated, or 0 if
 * the half is not definite. */
static double schur_complement(const struct ts_scaled_matrix *m, const struct ts_node *node,
                               bool lower)
{
    const struct ts_band b = ts_mass_towards_cut(m, node, lower);
    double pivot = ts_band_entry(&b, 0, 0);
    for (int64_t i = 1; i < b.n && pivot > 0; i++) {
        const double link = ts_band_entry(&b, i - 1, 1);
        pivot = ts_band_entry(&b, i, 0) - link * link / pivot;
    }
    return ts_larger(pivot, 0);
}

/* The row above gives up theta |b|, and the one below |b| / theta. Each half stays definite if that
 * is less than its Schur complement, and gives up the same share of it for theta = sqrt(above /
 * below). Where that share is small, theta moves towards what suits A, until one share is 1/2. */
static double choose_theta(struct ts_scaled_matrix *m, const struct ts_node *node, double b)
{
    const int64_t cut = node->middle;
    for (int attempt = 0;; attempt++) {
        const double above = schur_complement(m, node, false);
        const double below = schur_complement(m, node, true);
        if (b * b < above * below) {
            const double room = ts_larger(1, sqrt(above * below) / (2 * fabs(b)));
            const double even = sqrt(above / below);
            const double balance = ts_link_balance(m, cut - 1, cut, m->e[cut - 1]);
            return ts_between(balance * balance, even / room, even * room);
        }
        ts_repair_mass(m, node, attempt);
    }
}

/* Negating it puts the mass pole above zero, where for finite elements it is the last of all. */
static int64_t tear(struct ts_scaled_matrix *m, struct ts_node *node, struct ts_arena *arena)
{
    const int64_t cut = node->middle;
    const double b = *ts_scaled_at(m->mass, cut, cut - 1);
    if (b == 0)
        return ts_tear_tridiagonal(m, node, arena);
    const double a = b < 0 ? -m->e[cut - 1] : m->e[cut - 1];
    const double root = sqrt(choose_theta(m, node, b));
    node->negated = a < 0;
    node->mass_terms = 1;
    node->mass_pole = fabs(a / b);
    node->rho = fabs(b);
    node->factor[0] = root;
    node->factor[1] = copysign(1, b) / root;
    for (int side = 0; side < 2; side++) {
        const int64_t row = cut - 1 + side;
        const double square = node->factor[side] * node->factor[side];
        m->d[row] -= a * square;
        *ts_scaled_at(m->mass, row, row) -= node->rho * square;
    }
    return 1;
}

static bool solve_leaf(const struct ts_factoring *f, struct ts_node *node, struct ts_leaf *l)
{
    const struct ts_scaled_matrix *m = &f->matrix;
    return ts_solve_pencil_leaf(f, &(struct ts_band){m->n, 1, m->d, 1, m->e - m->d, 0}, node, l);
}

const struct ts_structure ts_tridiagonal_pencil_structure = {
    .scale = scale,
    .tear = tear,
    .solve_leaf = solve_leaf,
    .deflate = ts_deflate_pencil,
    .chain = 1,
};
