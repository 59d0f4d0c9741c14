/* A symmetric tridiagonal matrix: a tear takes out one link, and one merge mends it. */
#include "structures/tridiagonal.h"

tristar_status ts_open_tridiagonal(struct ts_problem *problem, const tristar_matrix *a)
{
    return ts_check_tridiagonal(problem->t.n, a->d, a->e);
}

double *ts_own_diagonals(struct ts_problem *p)
{
    if (!ts_block_acquire(&p->storage, 2 * p->t.n, sizeof(double), 0))
        return NULL;
    p->t.d = p->storage.start;
    p->t.e = p->t.d + p->t.n;
    return p->storage.start;
}

/* A shorter block has no filled rows, and gains nothing from a shift. */
enum { LEAST_SHIFTED = 128 };

/* Centres a scaled block whose diagonal lies within a factor of two, where that is exact, and
 * scales it again. Errors are then relative to the spread of the spectrum, as filled rows need them
 * to be. A block that is all but a multiple of the identity stays as it is, and deflates. */
static void centre(struct ts_scaled_matrix *m, int64_t first, int64_t end)
{
    static const double least_spread = 0x1p-20;
    double spread = 0;
    const double middle = ts_exact_shift(end - first, m->d + first, &spread);
    if (middle == 0)
        return;
    spread = ts_larger(spread, ts_largest_magnitude(end - first, m->e + first));
    if (spread < least_spread)
        return;
    const int exponent = ilogb(spread);
    const double factor = ldexp(1, -exponent);
    for (int64_t i = first; i < end; i++) {
        m->d[i] = (m->d[i] - middle) * factor;
        m->e[i] *= factor;
        m->shift[i] = middle * factor;
        m->exponent[i] = (int16_t)(m->exponent[i] + exponent);
    }
}

void ts_scale_block(const struct ts_tridiagonal *t, struct ts_range rows, double largest,
                    bool may_shift, struct ts_scaled_matrix *m)
{
    const int64_t first = rows.first;
    const int64_t last = rows.end - 1;
    const int64_t links = last - first + m->closed;
    const int exponent = largest > 0 ? ilogb(largest) : 0;
    m->d = m->entries;
    m->e = m->entries + m->n;
    ts_scale(rows.end - first, t->d + first, 1, exponent, m->d + first);
    m->e[last] = 0;
    if (links > 0)
        ts_scale(links, t->e + first, 1, exponent, m->e + first);
    for (int64_t i = first; i <= last; i++) {
        m->exponent[i] = (int16_t)exponent;
        m->shift[i] = 0;
    }
    if (last - first >= LEAST_SHIFTED && may_shift)
        centre(m, first, rows.end);
    for (int64_t i = first; i <= last; i++)
        m->coupled[i] = m->e[i] != 0;
    /* Nothing is gained below the scale of a shift. */
    const double least = last == first ? 1 : ts_smaller(fabs(m->shift[first]), 1);
    ts_row_scales(rows.end - first, m->d + first, m->e + first, ts_larger(least, TS_LEAST_SCALE),
                  m->scale + first);
}

void ts_scale_blocks(const struct ts_tridiagonal *t, bool may_shift, struct ts_scaled_matrix *m)
{
    const double *d = t->d;
    const double *e = t->e;
    for (int64_t first = 0, last = 0; first < t->n; first = ++last) {
        double largest = fabs(d[first]);
        for (; last + 1 < t->n && !ts_link_is_negligible(e[last], d[last], d[last + 1]); last++)
            largest = ts_larger(largest, ts_larger(fabs(e[last]), fabs(d[last + 1])));
        ts_scale_block(t, (struct ts_range){first, last + 1}, largest, may_shift, m);
    }
}

static void scale(const struct ts_problem *p, struct ts_factoring *f)
{
    ts_scale_blocks(&p->t, true, &f->matrix);
}

static int64_t smaller_row(const struct ts_scaled_matrix *m, int64_t above, int64_t below)
{
    return m->scale[above] < m->scale[below] ? above : below;
}

double ts_link_balance(const struct ts_scaled_matrix *m, int64_t above, int64_t below, double link)
{
    const int64_t small = smaller_row(m, above, below);
    const double ratio = ts_larger(m->scale[above], m->scale[below]) / m->scale[small];
    const double excess = ts_smaller(2 * fabs(link) / m->scale[small], sqrt(ratio));
    return excess < 4 ? 1 : ldexp(1, (small == below ? 1 : -1) * (ilogb(excess) / 2));
}

/* Takes out the entry that links two rows. The diagonal of the row with the smaller scale moves
 * away from zero, by a few times that scale at most. The other changes by no more than the link's
 * share of it. So the halves of a definite matrix are definite, and of a dominant one dominant. */
void ts_tear_link(struct ts_scaled_matrix *m, struct ts_node *node, int64_t above, int64_t below,
                  double link)
{
    const double balance = ts_link_balance(m, above, below, link);
    node->negated = m->d[smaller_row(m, above, below)] > 0;
    node->rho = fabs(link);
    node->factor[0] = balance;
    node->factor[1] = ((link < 0) != node->negated ? -1 : 1) / balance;
    const double rho = node->negated ? -node->rho : node->rho;
    m->d[above] -= rho * (balance * balance);
    m->d[below] -= rho / (balance * balance);
}

int64_t ts_tear_tridiagonal(struct ts_scaled_matrix *m, struct ts_node *node,
                            struct ts_arena *arena)
{
    (void)arena;
    ts_tear_link(m, node, node->middle - 1, node->middle, m->e[node->middle - 1]);
    return 1;
}

/* Bounds the 2-norm of R = T Q - Q diag(values), over Gershgorin's bound on T, by the Frobenius
 * norm of R^T R. */
static double leaf_residual(int64_t n, const double *d, const double *e, const double *values,
                            const double *q)
{
    double norm = 1;
    double r[TS_LEAF_ORDER][TS_LEAF_ORDER] = {{0}};
    for (int64_t i = 0; i < n; i++) {
        const int64_t above = ts_max(i - 1, 0);
        const int64_t below = ts_min(i + 1, n - 1);
        const double before = i > 0 ? e[above] : 0;
        norm = ts_larger(norm, fabs(d[i]) + fabs(before) + fabs(e[i]));
        for (int64_t j = 0; j < n; j++) {
            const double *x = q + j * TS_LEAF_ORDER;
            r[i][j] = (d[i] - values[j]) * x[i] + before * x[above] + e[i] * x[below];
        }
    }
    double square = 0;
    for (int64_t k = 0; k < n; k++) {
        double product[TS_LEAF_ORDER] = {0};
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < TS_LEAF_ORDER; j++)
                product[j] += r[i][k] * r[i][j];
        for (int64_t j = 0; j < n; j++)
            square += product[j] * product[j];
    }
    return sqrt(sqrt(square)) / norm;
}

void ts_load_diagonals(const struct ts_scaled_matrix *m, int64_t first, struct ts_leaf *l)
{
    for (int64_t i = 0; i < l->size; i++) {
        l->values[i] = m->d[first + i] * l->inverse_unit;
        l->e[i] = i + 1 < l->size ? m->e[first + i] * l->inverse_unit : 0;
    }
}

bool ts_solve_tridiagonal_leaf(const struct ts_factoring *f, struct ts_node *node,
                               struct ts_leaf *l)
{
    double d[TS_LEAF_ORDER];
    double e[TS_LEAF_ORDER];
    ts_load_diagonals(&f->matrix, node->first, l);
    memcpy(d, l->values, (size_t)l->size * sizeof *d);
    memcpy(e, l->e, (size_t)l->size * sizeof *e);
    if (!f->kernels->leaf(l->size, l->values, l->e, l->q[0][0]))
        return false;
    if (f->scaled_value)
        node->residual = leaf_residual(l->size, d, e, l->values, l->q[0][0]);
    return true;
}

const struct ts_structure ts_tridiagonal_structure = {
    .scale = scale,
    .tear = ts_tear_tridiagonal,
    .solve_leaf = ts_solve_tridiagonal_leaf,
    .deflate = ts_deflate_symmetric,
    .chain = 1,
    .recurrence = true,
    .sturm = true,
};
