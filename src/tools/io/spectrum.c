#include "io/spectrum.h"

#include "base/util.h"
#include "io/plot.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_POINTS = 1000, MOST_MARKS = 100, MOST_BINS = 80, MOST_VECTORS = 4 };

struct curve {
    char name[24];
    double row[MOST_POINTS], entry[MOST_POINTS];
};

/* Of a long vector, the least and the largest entry of each stretch, so that no peak is lost. */
static struct series trace_vector(const struct spectrum *s, int64_t j, struct curve *curve)
{
    const double *q = s->vectors + j * s->column_step;
    const int64_t length = ts_ceil_div(s->n, MOST_POINTS / 2);
    int64_t points = 0;
    for (int64_t start = 0; start < s->n; start += length) {
        int64_t low = start;
        int64_t high = start;
        for (int64_t i = start; i < ts_min(start + length, s->n); i++) {
            low = q[i * s->row_step] < q[low * s->row_step] ? i : low;
            high = q[i * s->row_step] > q[high * s->row_step] ? i : high;
        }
        for (int k = 0; k <= (low != high); k++, points++) {
            const int64_t i = k ? ts_max(low, high) : ts_min(low, high);
            curve->row[points] = (double)(i + 1);
            curve->entry[points] = q[i * s->row_step];
        }
    }
    snprintf(curve->name, sizeof curve->name, "%" PRId64, s->first + j + 1);
    return (struct series){curve->name, s->n <= MOST_MARKS / 4 ? STYLE_MARKED : STYLE_LINE, points,
                           curve->row, curve->entry};
}

void plot_spectrum(FILE *file, const struct spectrum *s)
{
    const int64_t count = s->count;
    const double *values = s->values;
    double index[MOST_POINTS];
    double value[MOST_POINTS];
    const int64_t points = count < MOST_POINTS ? count : MOST_POINTS;
    for (int64_t p = 0; p < points; p++) {
        const int64_t i = points > 1 ? p * (count - 1) / (points - 1) : 0;
        index[p] = (double)(s->first + i + 1);
        value[p] = values[i];
    }
    /* The histogram's outline: two corners at each edge between bins. */
    double edge[MOST_BINS + 1][2];
    double share[MOST_BINS + 1][2] = {{0}};
    const int64_t bins = (int64_t)fmin(ceil(sqrt((double)count)), MOST_BINS);
    for (int64_t b = 0, i = 0; bins > 0 && b <= bins; b++) {
        const long double span = (long double)values[count - 1] - values[0];
        edge[b][0] = edge[b][1] = (double)(values[0] + span * b / bins);
        const int64_t before = i;
        while (b > 0 && i < count && (b == bins || values[i] < edge[b][0]))
            i++;
        if (b > 0)
            share[b - 1][1] = share[b][0] = 100 * (double)(i - before) / (double)count;
    }
    const struct series spectrum = {NULL, count <= MOST_MARKS ? STYLE_MARKED : STYLE_LINE, points,
                                    index, value};
    const struct series density = {NULL, STYLE_FILLED, bins ? 2 * (bins + 1) : 0, (double *)edge,
                                   (double *)share};
    struct curve curves[MOST_VECTORS];
    struct series vectors[MOST_VECTORS];
    const int drawn = s->vectors ? (int)ts_min(count, MOST_VECTORS) : 0;
    for (int j = 0; j < drawn; j++)
        vectors[j] = trace_vector(s, j, &curves[j]);
    const struct chart charts[] = {
        {s->title, "index", "eigenvalue", false, 1, &spectrum},
        {"density", "eigenvalue", "per cent of the eigenvalues", false, 1, &density},
        {"eigenvectors", "row", "entry", false, drawn, vectors}};
    plot_charts(file, drawn ? 3 : 2, charts);
}
