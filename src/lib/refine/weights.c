#include "refine/weights.h"

#include "base/memory.h"
#include "refine/twisted.h"

#include <complex.h>

/* Nodes whose gap is below this share of their scale form a cluster, or count as equal. */
static const double cluster_gap = 0x1p-30;
static const double equal_gap = 0x1p-46;

/* Far more than the error of a node or a pivot, over the norm. */
static const double pivot_margin = 0x1p-40;

/* While the vector is sure to grow from row to row, the product of the multipliers bounds its first
 * entry. That settles most nodes of a large rule on an unbounded interval. */
static bool underflows(const struct ts_weights *w, double node)
{
    const struct ts_tridiagonal *t = &w->t;
    const double margin = pivot_margin * ts_larger(-w->nodes[0], w->nodes[t->n - 1]);
    double bound = sqrt(w->mass);
    double from_above = 0;
    for (int64_t i = 0; i + 1 < t->n; i++) {
        const double pivot = (t->d[i] - node) - from_above;
        if (!(fabs(pivot) - margin > fabs(t->e[i])))
            return false;
        const double multiplier = t->e[i] / pivot;
        from_above = t->e[i] * multiplier;
        bound *= fabs(multiplier);
        if (bound < 1e-170)
            return true;
    }
    return false;
}

static double scale_at(const struct ts_weights *w, int64_t j)
{
    return ts_larger(fabs(w->nodes[j]), w->least_scale);
}

static bool follows_within(const struct ts_weights *w, int64_t j, double gap)
{
    return j > 0 && j < w->t.n && w->nodes[j] - w->nodes[j - 1] <= gap * scale_at(w, j);
}

static struct ts_range run_from(const struct ts_weights *w, int64_t first, double gap)
{
    struct ts_range run = {first, first + 1};
    while (follows_within(w, run.end, gap))
        run.end++;
    return run;
}

/* Below a share of the mean weight. Each such weight costs O(n), so large rules choose fewer. */
static bool is_small(const struct ts_weights *w, double entry)
{
    const double n = (double)w->t.n;
    return entry * entry < ts_larger(0x1p-10, ts_smaller(64 / n, 0.25)) / n;
}

/* Whether its twisted factorization is sure to describe its own vector. */
static bool is_resolved(const struct ts_weights *w, int64_t j)
{
    const double *x = w->nodes;
    const double margin = pivot_margin * ts_larger(-x[0], x[w->t.n - 1]);
    return (j == 0 || x[j] - x[j - 1] > margin) && (j + 1 == w->t.n || x[j + 1] - x[j] > margin);
}

/* Q's entry stays if the other would change the sum of the weights, unless a cluster will make up
 * for that. */
static double first_entry(const struct ts_weights *w, struct ts_twisted *f, int64_t j,
                          bool in_cluster)
{
    const double known = w->row[j];
    if (known * known < DBL_EPSILON && underflows(w, w->nodes[j]))
        return 0;
    ts_twisted_factor(f, w->nodes[j]);
    ts_twisted_vector(f, f->down);
    const double entry = f->down[0] / sqrt(ts_square_norm(f->t->n, f->down));
    return fabs(entry * entry - known * known) <= 4 * DBL_EPSILON ||
                   (in_cluster && is_resolved(w, j))
               ? entry
               : known;
}

/* The diagonal of the projector P on a cluster at x is that of h Im (T - x - ih)^-1, if h is far
 * above the cluster's width and far below its distance from the rest. Returns the row at which the
 * first of its vectors peaks, and the entry there. */
static int64_t first_peak(const struct ts_tridiagonal *t, double x, double h,
                          double complex *from_below, double *peak)
{
    from_below[t->n - 1] = 0;
    for (int64_t i = t->n - 1; i > 0; i--)
        from_below[i - 1] = t->e[i - 1] * (t->e[i - 1] / ((t->d[i] - x) - h * I - from_below[i]));
    double complex from_above = 0;
    double sum = *peak = 0;
    int64_t row = 0;
    for (int64_t i = 0; i < t->n && sum < 0.25; i++) {
        const double complex pivot = (t->d[i] - x) - h * I - from_above;
        const double entry = cimag(h / (pivot - from_below[i]));
        row = entry > *peak ? i : row;
        *peak = ts_larger(*peak, entry);
        sum += entry;
        from_above = i + 1 < t->n ? t->e[i] * (t->e[i] / pivot) : 0;
    }
    return row;
}

/* The root of the sum of a cluster's squared first entries, or -1 if the cluster is not so far from
 * the other nodes that this is the more accurate. Up to their first peak, all its vectors follow
 * the same recurrence. */
static double cluster_entry(const struct ts_weights *w, struct ts_range cluster, void *scratch)
{
    const struct ts_tridiagonal *t = &w->t;
    const double *nodes = w->nodes;
    const double low = nodes[cluster.first];
    const double high = nodes[cluster.end - 1];
    const double error = DBL_EPSILON * scale_at(w, cluster.first);
    const double width = high - low + error;
    const double distance =
        ts_smaller(cluster.first > 0 ? low - nodes[cluster.first - 1] : INFINITY,
                   cluster.end < t->n ? nodes[cluster.end] - high : INFINITY);
    double least_gap = INFINITY;
    for (int64_t j = cluster.first + 1; j < cluster.end; j++)
        least_gap = ts_smaller(least_gap, nodes[j] - nodes[j - 1]);
    if (isinf(distance) || width / distance > error / (least_gap + error))
        return -1;
    const double x = low + (high - low) / 2;
    double peak = 0;
    const int64_t row = first_peak(t, x, sqrt(width) * sqrt(distance), scratch, &peak);
    double entry = sqrt(peak);
    double multiplier = 0;
    for (int64_t i = 0; i < row; i++) {
        multiplier = ts_multiplier(t->d[i], x, i > 0 ? t->e[i - 1] : 0, multiplier, t->e[i]);
        entry *= fabs(multiplier);
    }
    return entry;
}

static double length_of(const double *x, struct ts_range range)
{
    double length = 0;
    for (int64_t j = range.first; j < range.end; j++)
        length = hypot(length, x[j]);
    return length;
}

/* The twisted factorizations of equal nodes may all describe one vector. So they only share out the
 * cluster's weight, and only Q's entries are sure to have the right sum in absolute terms. */
static void mend_sum(const struct ts_weights *w, struct ts_range cluster, double known,
                     double slack, void *scratch)
{
    const double count = (double)(cluster.end - cluster.first);
    const double length = length_of(w->row, cluster);
    double whole = is_small(w, known) ? cluster_entry(w, cluster, scratch) : -1;
    if (whole < 0 || fabs(whole * whole - known * known) > slack * count)
        whole = fabs(length * length - known * known) > slack * count ? known : -1;
    for (int64_t j = cluster.first; whole >= 0 && j < cluster.end; j++)
        w->row[j] = whole * (length > 0 ? w->row[j] / length : 1 / sqrt(count));
}

/* A cluster may hold groups of nodes that are equal to rounding error. */
static void weigh_cluster(const struct ts_weights *w, struct ts_twisted *f, struct ts_range cluster)
{
    const bool alone = cluster.end - cluster.first == 1;
    const double known = length_of(w->row, cluster);
    for (struct ts_range group = {0, cluster.first}; group.end < cluster.end;) {
        group = run_from(w, group.end, equal_gap);
        const int64_t count = group.end - group.first;
        const double part = length_of(w->row, group);
        for (int64_t j = group.first; j < group.end; j++)
            if (is_small(w, w->row[j]))
                w->row[j] = first_entry(w, f, j, !alone);
        if (count > 1 && count < cluster.end - cluster.first)
            mend_sum(w, group, part, cluster_gap, f->down);
    }
    if (!alone)
        mend_sum(w, cluster, known, 4 * DBL_EPSILON, f->down);
    for (int64_t j = cluster.first; j < cluster.end; j++)
        w->row[j] = w->mass * w->row[j] * w->row[j];
}

/* A cluster belongs to the range that has its first node. */
tristar_status ts_weigh(void *weights, struct ts_range range)
{
    const struct ts_weights *w = weights;
    struct ts_block scratch;
    if (!ts_block_acquire(&scratch, 2 * w->t.n, sizeof(double), 0))
        return TRISTAR_ERROR_MEMORY;
    struct ts_twisted f = {
        .t = &w->t, .down = scratch.start, .up = (double *)scratch.start + w->t.n};
    for (int64_t j = range.first; j < range.end; j++)
        if (!follows_within(w, j, cluster_gap))
            weigh_cluster(w, &f, run_from(w, j, cluster_gap));
    ts_block_release(&scratch);
    return TRISTAR_OK;
}
