#include "refine/weights.h"

#include "base/memory.h"
#include "refine/twisted.h"

/* While the vector grows from row to row, the product of the multipliers bounds its first entry.
 * That settles most nodes of a large rule on an unbounded interval. */
static bool underflows(const struct ts_weights *w, double node)
{
    const struct ts_tridiagonal *t = &w->t;
    double bound = sqrt(w->mass);
    double multiplier = 0;
    for (int64_t i = 0; i + 1 < t->n && fabs(multiplier) < 1; i++) {
        multiplier = ts_multiplier(t->d[i], node, i > 0 ? t->e[i - 1] : 0, multiplier, t->e[i]);
        bound *= fabs(multiplier);
        if (bound < 1e-162)
            return true;
    }
    return false;
}

/* Among nodes that are equal to rounding error, the twisted factorization may describe another
 * mixture of their vectors than Q does. Only Q's weights are then sure to have the right sum. */
static double first_entry(struct ts_twisted *f, double node, double known)
{
    ts_twisted_factor(f, node);
    ts_twisted_vector(f, f->down);
    const double entry = f->down[0] / sqrt(ts_square_norm(f->t->n, f->down));
    return fabs(entry * entry - known * known) <= 4 * DBL_EPSILON ? entry : known;
}

tristar_status ts_weigh(void *weights, struct ts_range range)
{
    const struct ts_weights *w = weights;
    const double n = (double)w->t.n;
    /* A share of the mean weight. Each weight below it costs O(n), so large rules choose fewer. */
    const double small = ts_larger(0x1p-10, ts_smaller(64 / n, 0.25)) / n;
    struct ts_block scratch;
    if (!ts_block_acquire(&scratch, 2 * w->t.n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    struct ts_twisted f = {
        .t = &w->t, .down = scratch.start, .up = (double *)scratch.start + w->t.n};
    for (int64_t j = range.first; j < range.end; j++) {
        double entry = w->row[j];
        if (entry * entry < small)
            entry = entry * entry < DBL_EPSILON && underflows(w, w->nodes[j])
                        ? 0
                        : first_entry(&f, w->nodes[j], entry);
        w->row[j] = w->mass * entry * entry;
    }
    ts_block_release(&scratch);
    return TRISTAR_OK;
}
