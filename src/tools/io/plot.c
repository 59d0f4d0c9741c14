#include "io/plot.h"

#include "io/text.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 540, HEIGHT = 380, LEFT = 104, RIGHT = WIDTH - 36, TOP = 52, BOTTOM = HEIGHT - 52 };
enum { COLOURS = 6, MOST_TICKS = 12, LABEL_SIZE = 48, LETTER_WIDTH = 8, LONGEST_TEXT = 52 };

static const char *const colours[COLOURS] = {"#1f77b4", "#d62728", "#2ca02c",
                                             "#9467bd", "#ff7f0e", "#7f7f7f"};

/* In long double, so that the span of any doubles is finite. */
struct axis {
    bool logarithmic;
    long double low, high, step;
    long double origin; /* from which all else counts, if the range is narrow for its place */
    double from, to;    /* in pixels */
};

static long double coordinate(const struct axis *axis, double value)
{
    return axis->logarithmic ? log10l(value) : value - axis->origin;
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
    bool whole = !vertical;
    for (const struct series *s = chart->series; s < chart->series + chart->series_count; s++)
        for (int64_t i = 0; i < s->count; i++) {
            const long double at = coordinate(&a, vertical ? s->y[i] : s->x[i]);
            whole = whole && at == floorl(at);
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
    a.step = a.logarithmic || whole ? fmaxl(a.step, 1) : a.step;
    const bool exponent = decade < 1e-4L || decade > 1e3L; /* leaves less room for digits */
    if (!a.logarithmic && fabsl(a.low) > (exponent ? 1e2L : 1e4L) * decade)
        a.origin = roundl(a.low / (100 * decade)) * (100 * decade);
    a.low = floorl((a.low - a.origin) / a.step) * a.step;
    a.high = ceill((a.high - a.origin) / a.step) * a.step;
    return a;
}

/* A file's name need not be valid UTF-8, nor short. */
static void put_text(FILE *file, double x, double y, const char *attributes, const char *text)
{
    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    for (int letters = 0; *text && letters < LONGEST_TEXT; letters++) {
        const int length = printable_length(text);
        if (strchr("<>&", *text))
            fprintf(file, "&#%d;", *text);
        else
            fwrite(length ? text : "?", 1, length ? (size_t)length : 1, file);
        text += length ? length : 1;
    }
    fputs(*text ? "..." : "", file);
    fputs("</text>\n", file);
}

/* Where labels would touch, only every second tick gets one. */
static void put_ticks(FILE *file, const struct axis *axis, bool vertical)
{
    char labels[MOST_TICKS][LABEL_SIZE];
    const long double start = roundl(axis->low / axis->step);
    const int count = (int)fminl(roundl(axis->high / axis->step) - start + 1, MOST_TICKS);
    const double spacing = fabs(axis->to - axis->from) / (count - 1);
    bool crowded = false;
    for (int tick = 0; tick < count; tick++) {
        const long double at = (start + tick) * axis->step;
        const int length =
            snprintf(labels[tick], LABEL_SIZE, "%.6Lg", axis->logarithmic ? powl(10, at) : at);
        crowded = crowded || (!vertical && (length + 1) * LETTER_WIDTH > spacing);
    }
    for (int tick = 0; tick < count; tick++) {
        const double p = pixel(axis, (start + tick) * axis->step);
        fprintf(file, "<path d=\"M%.1f %.1f%s%d\" stroke=\"#ddd\"/>\n", vertical ? LEFT : p,
                vertical ? p : TOP, vertical ? "H" : "V", vertical ? RIGHT : BOTTOM);
        if (!crowded || fmodl(start + tick, 2) == 0)
            put_text(file, vertical ? LEFT - 6 : p, vertical ? p + 4 : BOTTOM + 16,
                     vertical ? "text-anchor=\"end\"" : "text-anchor=\"middle\"", labels[tick]);
    }
}

static void put_name(FILE *file, const struct axis *axis, bool vertical, const char *name)
{
    char text[2 * LABEL_SIZE] = "";
    append_text(text, sizeof text, "%s", name);
    if (axis->origin != 0)
        append_text(text, sizeof text, " %s %.17Lg", axis->origin > 0 ? "\u2212" : "+",
                    fabsl(axis->origin));
    if (vertical)
        put_text(file, -(TOP + BOTTOM) / 2.0, 18,
                 "text-anchor=\"middle\" transform=\"rotate(-90)\"", text);
    else
        put_text(file, (LEFT + RIGHT) / 2.0, BOTTOM + 38, "text-anchor=\"middle\"", text);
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
            drawn = isfinite(across) && isfinite(up) ? drawn + 1 : 0;
            if (drawn)
                fprintf(file, "%c%.1f %.1f%s", drawn > 1 && !marks ? 'L' : 'M', across, up,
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
    put_text(file, (LEFT + RIGHT) / 2.0, TOP - 26, "text-anchor=\"middle\" font-size=\"15\"",
             chart->title);
    put_name(file, &x, false, chart->x_label);
    put_name(file, &y, true, chart->y_label);
    for (int i = 0, legend = LEFT; i < chart->series_count; i++) {
        const char *colour = colours[i % COLOURS];
        char fill[32];
        snprintf(fill, sizeof fill, "fill=\"%s\"", colour);
        put_series(file, &chart->series[i], colour, &x, &y);
        if (chart->series[i].name) {
            put_text(file, legend, TOP - 7, fill, chart->series[i].name);
            legend += LETTER_WIDTH * ((int)strlen(chart->series[i].name) + 1);
        }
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
