/* Line charts as SVG. */
#ifndef IO_PLOT_H
#define IO_PLOT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum series_style { STYLE_LINE, STYLE_MARKED, STYLE_DASHED, STYLE_FILLED };

/* A point that an axis cannot show, such as NaN, breaks the line. */
struct series {
    const char *name; /* for the legend; may be NULL */
    enum series_style style;
    int64_t count;
    const double *x, *y;
};

struct chart {
    const char *title, *x_label, *y_label;
    bool logarithmic; /* both axes */
    int series_count;
    const struct series *series;
};

/* The charts side by side. */
void plot_charts(FILE *file, int count, const struct chart *charts);

#endif
