#include "select/estimate.h"

static bool is_end(const struct ts_cut *cut)
{
    return fabs(cut->probe.shift) == TS_REACH;
}

double ts_clearance(const struct ts_cut *cut, int direction)
{
    while (!is_end(cut) && cut[direction].below == cut->below)
        cut += direction;
    return cut->probe.shift;
}

enum { FITTED = 4, LARGEST_LOGIT = 60 };

/* The two ends, and then the cuts with the fewest eigenvalues on the way, or else the nearest. One
 * that is all but on top of another would add only noise. Returns their number. */
static int choose_cuts(const struct ts_cut *low, const struct ts_probe *chosen[FITTED])
{
    const struct ts_cut *next[2] = {low, low + 1};
    const double width = low[1].probe.shift - low->probe.shift;
    int count = 0;
    for (; count < FITTED; count++) {
        const int64_t more = (low->below - next[0]->below) - (next[1]->below - low[1].below);
        const bool further =
            low->probe.shift - next[0]->probe.shift > next[1]->probe.shift - low[1].probe.shift;
        const int side = count < 2 ? count
                         : is_end(next[0])
                             ? 1
                             : !is_end(next[1]) && (more > 0 || (more == 0 && further));
        if (is_end(next[side]))
            break;
        chosen[count] = &next[side]->probe;
        do
            next[side] += 2 * side - 1;
        while (!is_end(next[side]) &&
               fabs(next[side]->probe.shift - chosen[count]->shift) < 1e-7 * width);
    }
    return count;
}

/* Near m equal eigenvalues at x, log |det| is m log |shift - x| and a smooth rest. This finds the x
 * at which the rest's highest divided difference over some cuts is 0, as log2(u / (1 - u)), where u
 * is its place between the first two. */
static double fit(const struct ts_probe *const *cuts, int count, double m)
{
    enum { HALVINGS = 36 };
    double t[FITTED];
    double weight[FITTED];
    double known = 0;
    for (int i = 0; i < count; i++)
        t[i] = (cuts[i]->shift - cuts[0]->shift) / (cuts[1]->shift - cuts[0]->shift);
    for (int i = 0; i < count; i++) {
        weight[i] = 1;
        for (int j = 0; j < count; j++)
            weight[i] /= i == j ? 1 : t[i] - t[j];
        known += weight[i] * (cuts[i]->log_determinant - cuts[0]->log_determinant) / m;
    }
    double logit = 0;
    for (int k = 1; k <= HALVINGS; k++) {
        const double u = 1 / (1 + exp2(-logit));
        double model = (weight[0] + weight[1]) * log2(u) - weight[1] * logit;
        for (int i = 2; i < count; i++)
            model += weight[i] * log2(fabs(t[i] - u));
        logit += ldexp((model < known) == (weight[0] > 0) ? LARGEST_LOGIT : -LARGEST_LOGIT, -k);
    }
    return logit;
}

/* Its error is judged by the fit with one cut less. */
struct ts_estimate ts_estimate_cluster(const struct ts_cut *low)
{
    const double m = (double)(low[1].below - low->below);
    const double width = low[1].probe.shift - low->probe.shift;
    const struct ts_probe *cuts[FITTED];
    const struct ts_estimate unknown = {low->probe.shift + width / 2, width};
    if (choose_cuts(low, cuts) < FITTED)
        return unknown;
    const double logit = fit(cuts, FITTED, m);
    const double doubt = fabs(logit - fit(cuts, FITTED - 1, m));
    const double near = width / (1 + exp2(fabs(logit)));
    const double error = near * (exp2(doubt) - 1);
    if (doubt > 3 || fabs(logit) > LARGEST_LOGIT - 1)
        return unknown;
    return (struct ts_estimate){logit < 0 ? low->probe.shift + near : low[1].probe.shift - near,
                                ts_smaller(error, width)};
}

/* Inside a band of eigenvalues the shift is a smooth function of the count, and at its edges as a
 * rule a quadratic one. So a parabola goes through three cuts, none of them in a gap. Each is
 * further from the index than the one before on its side, since counts are rounded. */
struct ts_estimate ts_estimate_indices(const struct ts_cut *low, struct ts_range indices)
{
    const double index = (double)(indices.first + indices.end) / 2;
    static const double spread = 1.7;
    const struct ts_cut *next[2] = {low, low + 1};
    double count[3];
    double shift[3];
    for (int found = 0; found < 3; found++) {
        double distance[2];
        for (int side = 0; side < 2; side++) {
            const struct ts_cut *cut = next[side];
            const bool in_gap = is_end(cut) || cut[2 * side - 1].below == cut->below;
            distance[side] = in_gap ? INFINITY : fabs((double)cut->below - index);
        }
        const int side = distance[1] < distance[0];
        if (isinf(distance[side]))
            return (struct ts_estimate){low->probe.shift, INFINITY};
        count[found] = (double)next[side]->below - index;
        shift[found] = next[side]->probe.shift;
        do
            next[side] += 2 * side - 1;
        while (!is_end(next[side]) &&
               fabs((double)next[side]->below - index) <= spread * distance[side]);
    }
    const double slope = (shift[1] - shift[0]) / (count[1] - count[0]);
    const double bend =
        ((shift[2] - shift[1]) / (count[2] - count[1]) - slope) / (count[2] - count[0]);
    const double step = count[0] * (slope - bend * count[1]);
    const double spacing = fabs(slope - bend * (count[0] + count[1]));
    return (struct ts_estimate){
        shift[0] - step, ts_larger(fabs(step) / 8, spacing * (index - (double)indices.first + 1))};
}
