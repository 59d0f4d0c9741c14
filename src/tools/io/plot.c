#include "io/plot.h"

#include <math.h>

enum { WIDTH = 540, HEIGHT = 380, LEFT = 84, RIGHT = WIDTH - 30, TOP = 40, BOTTOM = HEIGHT - 52 };
enum { COLOURS = 6, MOST_TICKS = 12 };

static const char *const colours[COLOURS] = {"#1f77b4", "#d62728", "#2ca02c",
                                             "#9467bd", "#ff7f0e", "#7f7f7f"};

/* In long double, so that the span of any doubles is finite. */
struct axis {
    bool logarithmic;
    long double low, high, step;
    double from, to; /* in pixels */
};

static long double coordinate(const struct axis *axis, double value)
{
    return axis->logarithmic ? log10l(value) : value;
}

static double pixel(const struct axis *axis, long double at)
{
    return axis->from +
           (axis->to - axis->from) * (double)((at - axis->low) / (axis->high - axis->low));
}

/* Extends the data's range to round numbers. */
static struct axis make_axis(const struct chart *chart, bool vertical)
{
    struct axis a = {.logarithmic = chart->logarithmic,
                     .low = INFINITY,
                     .high = -INFINITY,
                     .from = vertical ? BOTTOM : LEFT,
                     .to = vertical ? TOP : RIGHT};
    for (const struct series *s = chart->series; s < chart->series + chart->series_count; s++)
        for (int64_t i = 0; i < s->count; i++) {
            const long double at = coordinate(&a, vertical ? s->y[i] : s->x[i]);
            a.low = isfinite(at) ? fminl(a.low, at) : a.low;
            a.high = isfinite(at) ? fmaxl(a.high, at) : a.high;
        }
    if (!(a.low < a.high)) {
        const long double centre = a.low == a.high ? a.low : 0;
        a.low = centre - (centre != 0 ? fabsl(centre) / 2 : 1);
        a.high = 2 * centre - a.low;
    }
    const long double rough = (a.high - a.low) / 6;
    const long double decade = powl(10, floorl(log10l(rough)));
    a.step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    a.step = a.logarithmic ? fmaxl(a.step, 1) : a.step;
    a.low = floorl(a.low / a.step) * a.step;
    a.high = ceill(a.high / a.step) * a.step;
    return a;
}

/* Bytes past ASCII become question marks: a file's name need not be valid UTF-8. */
static void put_text(FILE *file, double x, double y, const char *attributes, const char *text)
{
    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    for (; *text; text++) {
        const unsigned char c = (unsigned char)*text;
        if (c == '<' || c == '>' || c == '&')
            fprintf(file, "&#%d;", c);
        else
            fputc(c < ' ' || c > '~' ? '?' : c, file);
    }
    fputs("</text>\n", file);
}

static void put_ticks(FILE *file, const struct axis *axis, bool vertical)
{
    const long double steps = fmaxl(fabsl(axis->low), fabsl(axis->high)) / axis->step;
    const int digits = (int)fmaxl(6, log10l(steps) + 2);
    for (int tick = 0; tick < MOST_TICKS; tick++) {
        const long double at = (roundl(axis->low / axis->step) + tick) * axis->step;
        if (at > axis->high + axis->step / 2)
            break;
        const double p = pixel(axis, at);
        char label[48];
        snprintf(label, sizeof label, "%.*Lg", digits, axis->logarithmic ? powl(10, at) : at);
        fprintf(file, "<path d=\"M%.1f %.1f%s%d\" stroke=\"#ddd\"/>\n", vertical ? LEFT : p,
                vertical ? p : TOP, vertical ? "H" : "V", vertical ? RIGHT : BOTTOM);
        put_text(file, vertical ? LEFT - 6 : p, vertical ? p + 4 : BOTTOM + 16,
                 vertical ? "text-anchor=\"end\"" : "text-anchor=\"middle\"", label);
    }
}

static void put_series(FILE *file, const struct series *s, const char *colour, const struct axis *x,
                       const struct axis *y)
{
    for (int marks = 0; marks <= (s->style == STYLE_MARKED); marks++) {
        fprintf(file,
                "<path stroke=\"%s\" stroke-width=\"%d\" stroke-linecap=\"round\" fill=\"%s\" "
                "fill-opacity=\"0.3\"%s d=\"",
                colour, marks ? 7 : 2, s->style == STYLE_FILLED ? colour : "none",
                s->style == STYLE_DASHED ? " stroke-dasharray=\"5 5\"" : "");
        for (int64_t i = 0, drawn = 0; i < s->count; i++) {
            const double across = pixel(x, coordinate(x, s->x[i]));
            const double up = pixel(y, coordinate(y, s->y[i]));
            if (isfinite(across) && isfinite(up))
                fprintf(file, "%c%.1f %.1f%s", drawn++ && !marks ? 'L' : 'M', across, up,
                        marks ? "h0" : "");
        }
        fputs("\"/>\n", file);
    }
}

static void put_chart(FILE *file, const struct chart *chart)
{
    const struct axis x = make_axis(chart, false);
    const struct axis y = make_axis(chart, true);
    put_ticks(file, &x, false);
    put_ticks(file, &y, true);
    fprintf(file, "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#444\"/>\n", LEFT, TOP, BOTTOM,
            RIGHT);
    put_text(file, (LEFT + RIGHT) / 2.0, TOP - 14, "text-anchor=\"middle\" font-size=\"15\"",
             chart->title);
    put_text(file, (LEFT + RIGHT) / 2.0, BOTTOM + 38, "text-anchor=\"middle\"", chart->x_label);
    put_text(file, -(TOP + BOTTOM) / 2.0, 18, "text-anchor=\"middle\" transform=\"rotate(-90)\"",
             chart->y_label);
    for (int i = 0; i < chart->series_count; i++) {
        const char *colour = colours[i % COLOURS];
        char fill[32];
        snprintf(fill, sizeof fill, "fill=\"%s\"", colour);
        put_series(file, &chart->series[i], colour, &x, &y);
        if (chart->series[i].name)
            put_text(file, LEFT + 10, TOP + 18 + 16 * i, fill, chart->series[i].name);
    }
}

void plot_charts(FILE *file, int count, const struct chart *charts)
{
    fprintf(file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "font-family=\"sans-serif\" font-size=\"12\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            count * WIDTH, HEIGHT);
    for (int i = 0; i < count; i++) {
        fprintf(file, "<g transform=\"translate(%d)\">\n", i * WIDTH);
        put_chart(file, &charts[i]);
        fputs("</g>\n", file);
    }
    fputs("</svg>\n", file);
}

void plot_spectrum(FILE *file, const char *title, int64_t first, int64_t count,
                   const double *values)
{
    enum { MOST_POINTS = 1000, MOST_MARKS = 100, MOST_BINS = 80 };
    double index[MOST_POINTS];
    double value[MOST_POINTS];
    const int64_t points = count < MOST_POINTS ? count : MOST_POINTS;
    for (int64_t p = 0; p < points; p++) {
        const int64_t i = points > 1 ? p * (count - 1) / (points - 1) : 0;
        index[p] = (double)(first + i + 1);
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
    const struct chart charts[] = {
        {title, "index", "eigenvalue", false, 1, &spectrum},
        {"density", "eigenvalue", "per cent of the eigenvalues", false, 1, &density}};
    plot_charts(file, 2, charts);
}
